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
  /** On a socket. */
  "x-messages"?: Partial<Record<"payload" | "reply" | "event", JsonSchemaType>>;
};

/** By path, then by method in lowercase. */
export type PathsType = Record<string, Record<string, OperationType>>;

export type OpenApiDocumentType = {
  openapi: string;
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
