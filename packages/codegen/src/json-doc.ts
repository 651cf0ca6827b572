import type { JsonSchemaType } from "@bannock/validation/internal";
import type { RouteModelType } from "./model/route.js";
import type { NodeType } from "./model/schema.js";

/** A route as plain data. Each schema is a JSON Schema 2020-12 of the wire. */
export type RouteDocType = {
  name: string;
  path: string;
  method: string;
  description: string;
  version?: number;
  /** The class's name. */
  controller: string | null;
  isSocket: boolean;
  /** The names of the path's parameters. */
  parameters: string[];
  /** Only those that the route declares. `params` is an object with one property for each parameter. */
  schemas: Partial<
    Record<"params" | "queries" | "headers" | "payload" | "response" | "event", JsonSchemaType>
  >;
  /** An empty list restricts nothing. */
  security: {
    auth: boolean;
    environments: string[];
    roles: string[];
    allowedIPs: string[];
    allowedHosts: string[];
  };
  errors: Record<string, number>;
};

function whole({ schema, definitions }: NodeType): JsonSchemaType {
  return Object.keys(definitions).length > 0 ? { ...schema, $defs: definitions } : schema;
}

function paramsNode({ params }: RouteModelType): NodeType | undefined {
  if (params.size === 0) return undefined;
  const properties = Object.fromEntries([...params].map(([key, node]) => [key, node.schema]));
  return {
    schema: { type: "object", properties, required: [...params.keys()] },
    definitions: Object.assign({}, ...params.values().map((node) => node.definitions)),
  };
}

export function jsonDocOf(route: RouteModelType): RouteDocType {
  const { config, name, path, method, queries, headers, payload, response, event } = route;
  const { description = "", version, env = [], roles = [], ip = [], host = [] } = config;
  const nodes = Object.entries({ params: paramsNode(route), queries, headers, payload, response, event });
  return {
    name,
    path,
    method,
    description,
    ...(version !== undefined && { version }),
    controller: config.controller?.name ?? null,
    isSocket: route.kind === "socket",
    parameters: [...route.params.keys()],
    schemas: Object.fromEntries(nodes.flatMap(([part, node]) => (node ? [[part, whole(node)]] : []))),
    security: {
      auth: route.needsUser,
      environments: [...env],
      roles: [...roles],
      allowedIPs: [...ip],
      allowedHosts: [...host],
    },
    errors: { ...config.errors },
  };
}
