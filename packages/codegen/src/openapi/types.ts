import type { SchemaType } from "@bannock/validation";
import type { JsonSchemaType } from "@bannock/validation/internal";

export type OpenApiSettingsType = {
  /** Defaults to "API". */
  title?: string;
  /** The API's own version. Defaults to "1.0.0". */
  version?: string;
  description?: string;
  /** Base URLs. With none, paths are relative to where the document is served. */
  servers?: readonly string[];
  /** OpenAPI security schemes by name, any one of which signs a user in. Defaults to a bearer token. */
  securitySchemes?: Record<string, { type: string; [field: string]: unknown }>;
  /** The body of an error, where `renderError` replaces the problem format. */
  errorSchema?: SchemaType;
};

export type ContentType = Record<string, { schema: JsonSchemaType; "x-event"?: JsonSchemaType }>;

export type ParameterType = {
  name: string;
  in: "path" | "query" | "header";
  required: boolean;
  description?: string;
  schema?: JsonSchemaType;
  content?: ContentType;
};

export type ResponseType = { description: string; content?: ContentType };

/** Ways to sign in, any one of which will do. */
export type SecurityType = Record<string, string[]>[];

export type OperationType = {
  operationId: string;
  tags: string[];
  summary?: string;
  description?: string;
  parameters?: ParameterType[];
  requestBody?: { required: boolean; description?: string; content: ContentType };
  responses: Record<string, ResponseType>;
  /** Only where a user is needed. */
  security?: SecurityType;
  "x-roles"?: readonly string[];
  "x-environments"?: readonly string[];
  /** The other guards: a permission's class, an action and its subject, or just that there is one. */
  "x-guards"?: Partial<Record<"permission" | "authorize" | "ip" | "host" | "rateLimit", string | true>>;
  /** The whole schema of the queries or the headers, where it says more than their parameters can. */
  "x-inputs"?: Partial<Record<"queries" | "headers", JsonSchemaType>>;
  "x-live"?: true;
  /** On a socket. */
  "x-messages"?: Partial<Record<"payload" | "reply" | "event", JsonSchemaType>>;
};

/** By path, then by method in lowercase. */
export type PathsType = Record<string, Record<string, OperationType>>;

export type OpenApiDocumentType = {
  openapi: string;
  /** The version of the kit's extensions. Absent in the first. */
  "x-format"?: number;
  info: { title: string; version: string; description?: string };
  servers?: { url: string }[];
  security: SecurityType;
  tags: { name: string }[];
  paths: PathsType;
  /** OpenAPI has no sockets, and a client generator would make a plain GET of one. */
  "x-sockets"?: PathsType;
  components: {
    schemas: Record<string, JsonSchemaType>;
    securitySchemes?: OpenApiSettingsType["securitySchemes"];
  };
};
