import type { RouteConfigType, RouteDefinitionType } from "@bannock/routing";
import { mountedPath, parameterKeys } from "@bannock/routing/internal";
import type { SchemaType } from "@bannock/validation";
import { compileJson, Invalid } from "@bannock/validation/internal";
import { isOneFile } from "./files.js";
import { type NodeType, requiresNothing } from "./schema.js";
import { wireSchemaOf } from "./wire-schema.js";

/** A route's config: as `defineRoute` takes it, as a router holds it, or as `app.getRoutes()` gives it. */
export type RouteInputType = RouteDefinitionType & Partial<RouteConfigType> & { fullPath?: string };

/** A route with its schemas as they are on the wire. Every output is written from this. */
export type RouteModelType = {
  config: RouteInputType;
  name: string;
  method: string;
  /** With prefix and version. */
  path: string;
  kind: "http" | "stream" | "socket";
  /** In the order of the path. One with no schema is a string. */
  params: Map<string, NodeType>;
  queries: NodeType | undefined;
  headers: NodeType | undefined;
  payload: NodeType | undefined;
  response: NodeType | undefined;
  event: NodeType | undefined;
  /** The response is a file. */
  isDownload: boolean;
  takesPayload: boolean;
  needsQueries: boolean;
  needsHeaders: boolean;
  needsPayload: boolean;
  needsUser: boolean;
  /** Sentences that name the route and the field. */
  warnings: string[];
};

/** JSON Schema has no word for a body that may be absent, so the schema itself is asked. */
function acceptsAbsence(schema: SchemaType): boolean {
  try {
    const outcome = compileJson(schema)(undefined);
    if (outcome instanceof Promise) outcome.catch(() => {});
    return !(outcome instanceof Invalid || outcome instanceof Promise);
  } catch {
    return false;
  }
}

export function modelOf(
  config: RouteInputType,
  isSocket = config.isSocket ?? !config.method,
): RouteModelType {
  const { name, method = "GET", params = {} } = config;
  const warnings: string[] = [];
  const read = (
    schema: SchemaType | undefined,
    part: string,
    side: "input" | "output",
    carriesFiles?: (node: NodeType) => boolean,
  ): NodeType | undefined => {
    const wire = schema && wireSchemaOf(schema, side, `Route "${name}": ${part}`, carriesFiles);
    warnings.push(...(wire?.warnings ?? []));
    return wire?.node;
  };
  const parameter = (key: string): [string, NodeType] => [
    key,
    read(Object.hasOwn(params, key) ? params[key] : undefined, `params.${key}`, "input") ?? {
      schema: { type: "string" },
      definitions: {},
    },
  ];
  const queries = read(config.queries, "queries", "input");
  const headers = read(config.headers, "headers", "input");
  const payload = read(config.payload, "payload", "input", () => !isSocket);
  const response = read(config.response, "response", "output", isSocket ? undefined : isOneFile);
  const httpKind = config.event ? "stream" : "http";
  return {
    config,
    name,
    method,
    path: config.fullPath ?? mountedPath(config),
    kind: isSocket ? "socket" : httpKind,
    params: new Map(parameterKeys(config.path).map(parameter)),
    queries,
    headers,
    payload,
    response,
    event: read(config.event, "event", "output"),
    isDownload: !!response && isOneFile(response) && method !== "HEAD" && !config.event,
    takesPayload: isSocket || payload !== undefined || (method !== "GET" && method !== "HEAD"),
    needsQueries: !!queries && !requiresNothing(queries),
    needsHeaders: !!headers && !requiresNothing(headers),
    needsPayload: !!payload && !requiresNothing(payload) && !acceptsAbsence(config.payload as SchemaType),
    needsUser: !!(config.auth || config.roles?.length),
    warnings,
  };
}

/** By name, so that the order of imports never changes the output. */
export function modelsOf(routes: readonly RouteInputType[]): RouteModelType[] {
  return routes
    .toSorted((first, second) => (first.name < second.name ? -1 : 1))
    .map((route) => modelOf(route));
}

export function wants({ config }: RouteModelType, part: "doc" | "fetcher" | "queryHook"): boolean {
  return config.generate?.[part] !== false;
}
