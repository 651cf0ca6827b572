import { segmentsOf } from "@bannock/routing/internal";
import { type RouteModelType, wants } from "../model/route.js";
import { errorBodyOf } from "../model/wire-schema.js";
import { Components } from "./components.js";
import { describeProblem, PROBLEM_TYPE } from "./errors.js";
import { DOCUMENT_FORMAT } from "./extensions.js";
import { operationOf } from "./operation.js";
import type { ContentType, OpenApiDocumentType, OpenApiSettingsType, PathsType } from "./types.js";

export type DocumentOptionsType = OpenApiSettingsType & {
  /** The app has a `renderError`, so an error may be any JSON unless `errorSchema` says more. */
  rendersErrors?: boolean;
};

type TemplateType = { path: string; names: string[] };

const defaultSchemes = { bearerAuth: { type: "http", scheme: "bearer" } };

function templateOf({ path, params }: RouteModelType): TemplateType {
  let wildcard = "wildcard";
  while (params.has(wildcard)) wildcard += "_";
  const nameOf = (key: string): string => (key === "*" ? wildcard : key);
  const segments = segmentsOf(path).map((segment) =>
    segment === "*" || segment.startsWith(":") ? `{${nameOf(segment.replace(":", ""))}}` : encodeURI(segment),
  );
  return { path: `/${segments.join("/")}`, names: [...params.keys()].map(nameOf) };
}

function errorContentOf(
  routes: readonly RouteModelType[],
  { errorSchema, rendersErrors }: DocumentOptionsType,
  components: Components,
): ContentType {
  const own = errorBodyOf(errorSchema);
  if (own) return { "application/json": { schema: components.add(own.node, "ErrorBody") } };
  // Only where it can happen, since a new value in an answer's enum may break a client.
  const inputs = [
    "params",
    "queries",
    "payload",
    ...(routes.some((route) => route.headers) ? ["headers"] : []),
  ];
  const problem = { schema: components.add({ schema: describeProblem(inputs), definitions: {} }, "Problem") };
  return { ...(rendersErrors && { "application/json": { schema: {} } }), [PROBLEM_TYPE]: problem };
}

export function documentOf(
  routes: readonly RouteModelType[],
  options: DocumentOptionsType,
): { document: OpenApiDocumentType; warnings: string[] } {
  const {
    title = "API",
    version = "1.0.0",
    description,
    servers,
    securitySchemes = defaultSchemes,
  } = options;
  const components = new Components();
  const shared = {
    components,
    errorContent: errorContentOf(routes, options, components),
    signedIn: Object.keys(securitySchemes).map((scheme) => ({ [scheme]: [] })),
  };
  const [paths, sockets]: [PathsType, PathsType] = [{}, {}];
  const tags = new Set<string>();
  const warnings: string[] = [];
  // OpenAPI forbids two paths that differ only in the names of their parameters, so the first names serve all.
  const templates = new Map<string, TemplateType>();
  const isWild = (route: RouteModelType): number => Number(route.params.has("*"));
  const documented = routes.filter((route) => wants(route, "doc"));
  for (const route of documented.sort((first, second) => isWild(first) - isWild(second))) {
    const own = templateOf(route);
    const shape = own.path.replace(/\{\w+\}/g, "{}");
    const template = templates.get(shape) ?? own;
    templates.set(shape, template);
    const section = route.kind === "socket" ? sockets : paths;
    const method = route.method.toLowerCase();
    const twin = section[template.path]?.[method];
    if (twin) {
      warnings.push(
        `Route "${route.name}" is left out of OpenAPI, which cannot tell its path from that of "${twin.operationId}".`,
      );
      continue;
    }
    const operation = operationOf(route, template.names, shared);
    section[template.path] = { ...section[template.path], [method]: operation };
    for (const tag of operation.tags) tags.add(tag);
  }
  components.addDiscriminators();
  const document: OpenApiDocumentType = {
    openapi: "3.1.0",
    "x-format": DOCUMENT_FORMAT,
    info: { title, version, description },
    servers: servers?.map((url) => ({ url })),
    // A route that admits guests may still answer a user differently.
    security: [{}, ...shared.signedIn],
    tags: [...tags].sort().map((name) => ({ name })),
    paths,
    "x-sockets": Object.keys(sockets).length > 0 ? sockets : undefined,
    components: { schemas: Object.fromEntries(components.schemas), securitySchemes },
  };
  // Drops what is undefined, and shares no object with the routes or the options.
  return { document: JSON.parse(JSON.stringify(document)), warnings };
}
