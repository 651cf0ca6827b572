// Turns a document into what a client depends on: for each route, what it sends and what comes back.
import type { JsonSchemaType } from "@bannock/validation/internal";
import { mapSchema } from "../model/schema.js";
import { PROBLEM_TYPE } from "../openapi/errors.js";
import type { ContentType, OpenApiDocumentType, OperationType, ParameterType } from "../openapi/types.js";
import { DECLARED_ONLY, type KeywordsType, type LinkedSchemaType } from "./schemas/keywords.js";

type BodyType = { type: string; schema: LinkedSchemaType };

export type ApiRouteType = {
  /** `WS` for a socket. */
  method: string;
  path: string;
  /** The path without the names of its parameters, which do not travel. */
  shape: string;
  /** In the order of the path. */
  params: { name: string; schema: LinkedSchemaType }[];
  queries: LinkedSchemaType;
  headers: LinkedSchemaType;
  payload: (BodyType & { required: boolean }) | undefined;
  statuses: string[];
  answer: BodyType | undefined;
  /** A socket's `payload`, `reply` and `event`. */
  messages: Record<string, LinkedSchemaType | undefined>;
  operation: OperationType;
};

export type ApiType = {
  format: number;
  routes: Map<string, ApiRouteType>;
  securitySchemes: Record<string, object>;
  /** Undefined if no route has one. `isOwn` tells the app's own body from the kit's problem format. */
  error: { schema: LinkedSchemaType; isOwn: boolean } | undefined;
};

// Documents mark these two parameters only by their words, so the words are part of the format.
const OTHER_KEYS = "Any other keys.";
const REST_OF_PATH = "The rest of the path. It may hold slashes.";

type LinkType = (schema: JsonSchemaType) => LinkedSchemaType;

/** Gives a function that replaces each reference by the schema that it leads to. */
function createLinker(named: Record<string, JsonSchemaType>): LinkType {
  const targets = new Map(Object.keys(named).map((name): [string, KeywordsType] => [name, {}]));
  const link: LinkType = (schema) =>
    mapSchema(schema, ({ $ref, ...own }) => {
      if ($ref === undefined) return own;
      const target = targets.get($ref.replace("#/components/schemas/", ""));
      if (!target) throw new Error(`the reference ${$ref} leads nowhere`);
      const linked =
        Object.keys(own).length === 0 ? target : { ...own, allOf: [target, ...(own.allOf ?? [])] };
      return linked as JsonSchemaType;
    }) as LinkedSchemaType;
  for (const [name, target] of targets) {
    const schema = named[name] as JsonSchemaType;
    // A bare reference would be copied before its own target is filled.
    const isPlain = typeof schema === "object" && schema.$ref === undefined;
    Object.assign(target, link(isPlain ? schema : { allOf: [schema] }));
  }
  return link;
}

function readBody(content: ContentType | undefined, link: LinkType): BodyType | undefined {
  const [first] = Object.entries(content ?? {});
  return first && { type: first[0], schema: link(first[1]["x-event"] ?? first[1].schema) };
}

function readParameter({ schema = {}, content }: ParameterType, link: LinkType): LinkedSchemaType {
  return readBody(content, link)?.schema ?? link(schema);
}

function readFields(parameters: ParameterType[], link: LinkType): KeywordsType {
  const rest = parameters.find(
    ({ name, description }) => /^queries_*$/.test(name) && description === OTHER_KEYS,
  );
  const named = parameters.filter((parameter) => parameter !== rest);
  const fields: KeywordsType = {
    type: "object",
    properties: Object.fromEntries(
      named.map((parameter) => [parameter.name, readParameter(parameter, link)]),
    ),
    required: named.filter(({ required }) => required).map(({ name }) => name),
    [DECLARED_ONLY]: true,
  };
  if (rest) fields.additionalProperties = link((rest.schema?.additionalProperties ?? {}) as JsonSchemaType);
  return fields;
}

function readRoute(
  method: string,
  path: string,
  operation: OperationType,
  link: LinkType,
  format: number,
): ApiRouteType {
  const { parameters = [], requestBody, responses } = operation;
  const listParameters = (place: string): ParameterType[] =>
    parameters.filter((parameter) => parameter.in === place);
  const readInput = (part: "queries" | "headers", place: string): LinkedSchemaType => {
    const whole = operation["x-inputs"]?.[part];
    return whole && format > 1 ? link(whole) : readFields(listParameters(place), link);
  };
  const hasWildcard = listParameters("path").at(-1)?.description === REST_OF_PATH;
  const statuses = Object.keys(responses).filter((status) => Number(status) < 400);
  const payload = readBody(requestBody?.content, link);
  return {
    method,
    path: hasWildcard ? path.replace(/\{\w+\}$/, "*") : path,
    shape: path.replace(/\{\w+\}/g, "{}") + (hasWildcard ? "*" : ""),
    params: listParameters("path").map((parameter) => ({
      name: parameter.name,
      schema: readParameter(parameter, link),
    })),
    queries: readInput("queries", "query"),
    headers: readInput("headers", "header"),
    payload: payload && { ...payload, required: requestBody?.required === true },
    statuses,
    answer: readBody(statuses.map((status) => responses[status]?.content).find(Boolean), link),
    messages: Object.fromEntries(
      Object.entries(operation["x-messages"] ?? {}).map(([part, schema]) => [part, link(schema)]),
    ),
    operation,
  };
}

function readError(routes: ApiRouteType[], link: LinkType): ApiType["error"] {
  const content = routes.map(({ operation }) => operation.responses[500]?.content).find(Boolean);
  const body = readBody(content, link);
  if (!body) return undefined;
  return { schema: body.schema, isOwn: body.type !== PROBLEM_TYPE };
}

/** Two documents are read in the `format` of the older one, so that what it could not say is no change. */
export function readApi(document: OpenApiDocumentType, format: number): ApiType {
  const link = createLinker(document.components.schemas);
  const routes = new Map<string, ApiRouteType>();
  for (const section of [document.paths, document["x-sockets"] ?? {}]) {
    for (const [path, operations] of Object.entries(section)) {
      for (const [verb, operation] of Object.entries(operations)) {
        const name = operation.operationId;
        if (routes.has(name)) throw new Error(`two routes are named ${name}`);
        const method = section === document.paths ? verb.toUpperCase() : "WS";
        routes.set(name, readRoute(method, path, operation, link, format));
      }
    }
  }
  return {
    format,
    routes,
    securitySchemes: document.components.securitySchemes ?? {},
    error: readError([...routes.values()], link),
  };
}
