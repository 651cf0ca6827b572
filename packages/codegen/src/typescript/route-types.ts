import type { RouteModelType } from "../model/route.js";
import { kindsOf, type NodeType } from "../model/schema.js";
import type { Module } from "./module.js";
import { inlineTypeOf, typesOf } from "./schema-type.js";
import { block, comment, identifierOf, pascalCase, propertyKey, quote } from "./syntax.js";

type PartType =
  "Params" | "Queries" | "Headers" | "Payload" | "Input" | "Response" | "Event" | "Member" | "ErrorCode";

/** The names of the types that were declared for a route, and of the app's own error body. */
export type RouteTypesType = Partial<Record<PartType | "ErrorBody", string>>;

type WriteType = (node: NodeType, part: string) => string;

export function paramsTypeOf({ params }: RouteModelType, write: WriteType): string {
  const members = [...params].map(
    ([key, node]) => `${comment(node.schema.description)}${propertyKey(key)}: ${write(node, key)}`,
  );
  return members.length > 0 ? block(members, ";") : "Record<string, never>";
}

/** Queries and headers are an object, even where their schema cannot be described or would take other values too. */
function writeFields(fields: NodeType, part: PartType, write: WriteType): string {
  const isObject = kindsOf(fields).isSubsetOf(new Set(["object"]));
  return isObject ? write(fields, part) : "Record<string, unknown>";
}

function responseTypeOf({ method, response, isDownload }: RouteModelType, write: WriteType): string {
  if (method === "HEAD") return "null";
  if (!response) return "unknown";
  return isDownload ? "Blob" : write(response, "Response");
}

/** `presence` names fields of the user, but no schema says what they hold. */
function memberTypeOf(presence: true | { fields: readonly string[] }): string {
  const fields = new Set(presence === true ? [] : presence.fields).difference(new Set(["id"]));
  return block(["id: string | number", ...[...fields].map((key) => `${propertyKey(key)}: unknown`)], ";");
}

/** `Code, Body`, as `ApiError` and `ResponseDataType` take them, without what is their default. */
export function errorTypes({ ErrorCode, ErrorBody }: RouteTypesType): string[] {
  if (ErrorBody) return [ErrorCode ?? "string", ErrorBody];
  return ErrorCode ? [ErrorCode] : [];
}

/** Declares the type of `error.body`, and gives its name. */
export function declareErrorBody(body: NodeType, module: Module): string {
  const name = "ApiErrorBodyType";
  const note = "The app's error format. A proxy may answer in its place: with other JSON, text or nothing.";
  module.add(`${comment(note)}export type ${name} = Partial<${inlineTypeOf(body)}> | string | null;`);
  return name;
}

/** `{ response; params; payload; queries }` as one expression. */
export function routeTypeOf(route: RouteModelType): string {
  const { payload, queries, headers, event } = route;
  const members = [
    `response: ${responseTypeOf(route, inlineTypeOf)}`,
    `params: ${paramsTypeOf(route, inlineTypeOf)}`,
    `payload: ${payload ? inlineTypeOf(payload) : route.takesPayload ? "unknown" : "undefined"}`,
    `queries: ${queries ? writeFields(queries, "Queries", inlineTypeOf) : "Record<string, string | string[] | undefined>"}`,
    ...(headers ? [`headers: ${writeFields(headers, "Headers", inlineTypeOf)}`] : []),
    ...(event ? [`event: ${inlineTypeOf(event)}`] : []),
  ];
  return block(members, ";");
}

export function needsInput({ params, needsQueries, needsHeaders, needsPayload }: RouteModelType): boolean {
  return params.size > 0 || needsQueries || needsHeaders || needsPayload;
}

/** Declares a route's types in `module`. */
export function declareTypes(route: RouteModelType, module: Module): RouteTypesType {
  const { name, kind, queries, headers, payload, event } = route;
  const base = identifierOf(name);
  const types: RouteTypesType = {};
  const aliases = new Set<string>();
  const alias = (typeName: string, type: string, description?: string): void =>
    module.declare(typeName, name, `${comment(description)}export type ${typeName} = ${type};`);
  const declare = (part: PartType, type: string, description?: string): void => {
    types[part] = `${base}${part}Type`;
    alias(types[part], type, description);
  };
  const write: WriteType = (node, part) => {
    const names = new Map<string, string>();
    for (const definition of Object.keys(node.definitions)) {
      let candidate = `${base}${pascalCase(part)}${pascalCase(definition) || "Node"}`;
      while (aliases.has(candidate)) candidate += "_";
      aliases.add(candidate);
      names.set(definition, `${candidate}Type`);
    }
    const { root, definitions } = typesOf(node, (definition) => names.get(definition) as string);
    for (const [definition, type] of definitions) {
      alias(names.get(definition) as string, type, node.definitions[definition]?.description);
    }
    return root;
  };

  if (route.params.size > 0) {
    declare(
      "Params",
      paramsTypeOf(route, (node, key) => write(node, `Params.${key}`)),
    );
  }
  if (queries) declare("Queries", writeFields(queries, "Queries", write), queries.schema.description);
  if (payload) declare("Payload", write(payload, "Payload"), payload.schema.description);
  if (route.config.stream) declare("Payload", module.use("type", "StreamBodyType", "bannock/client"));
  if (kind !== "socket") {
    if (headers) declare("Headers", writeFields(headers, "Headers", write), headers.schema.description);
    const members = [
      types.Params && `params: ${types.Params}`,
      `queries${route.needsQueries ? "" : "?"}: ${types.Queries ?? module.use("type", "QueriesType", "bannock/client")}`,
      types.Headers && `headers${route.needsHeaders ? "" : "?"}: ${types.Headers}`,
      route.takesPayload && `payload${route.needsPayload ? "" : "?"}: ${types.Payload ?? "unknown"}`,
    ];
    declare(
      "Input",
      block(
        members.filter((member) => typeof member === "string"),
        ";",
      ),
    );
  }
  if (kind !== "stream") {
    declare("Response", responseTypeOf(route, write), route.response?.schema.description);
  }
  if (event) declare("Event", write(event, "Event"), event.schema.description);
  if (route.config.presence) declare("Member", memberTypeOf(route.config.presence));
  const codes = Object.keys(route.config.errors ?? {});
  if (codes.length > 0 && kind !== "socket") declare("ErrorCode", codes.map(quote).join(" | "));
  return types;
}
