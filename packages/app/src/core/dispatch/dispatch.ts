import { type Context, decodeComponent, pathOf, refusal } from "@bannock/http/internal";
import { methods, parameterKeys, segmentsOf, shapeOf } from "@bannock/routing/internal";
import { type ParametersType, parameterScanner, parametersFrom } from "./parameters.js";
import { RouteTree } from "./route-tree.js";

/** Undefined once a socket has opened. */
type ServedType = Response | Promise<Response | undefined>;

type NativeHandlerType = (request: Request, server: Bun.Server<unknown>) => ServedType;

export type ServeType = (
  request: Request,
  server: Bun.Server<unknown>,
  parameters: ParametersType,
) => ServedType;

export const ANY_METHOD = "*";

export type EndpointType = { method: string; path: string; serve: ServeType };

export type DispatchType = {
  routes: Record<string, Record<string, NativeHandlerType>>;
  fetch: NativeHandlerType;
};

/** Throws a 400 on a malformed escape, where Bun's own decoding would change the value without a word. */
export function decodedSegments(path: string): string[] {
  return segmentsOf(path).map((segment) => decodeComponent(segment, "E_MALFORMED_URL"));
}

/** Parameters are numbered, so that `/a/:x` and `/a/:y` share an entry. */
function nativePattern(path: string): string {
  const encoded = segmentsOf(shapeOf(path)).map((part, index) =>
    part === ":" ? `:p${index}` : encodeURI(part),
  );
  return `/${encoded.join("/")}`;
}

/**
 * Bun matches the raw path, but `request.url` is normalised. Parameters come from the URL, so a handler never
 * sees a path other than the one that chose it; escapes and dot segments go round again, through `fetch`.
 */
function nativeHandler({ path, serve }: EndpointType, fetch: NativeHandlerType): NativeHandlerType {
  if (parameterKeys(path).length === 0) return (request, server) => serve(request, server, {});
  const scan = parameterScanner(path);
  return (request, server) => {
    const parameters = scan(request.url);
    return parameters ? serve(request, server, parameters) : fetch(request, server);
  };
}

function refuseUnmatched(tree: RouteTree<EndpointType>, context: Context): never {
  const matches = tree.match(decodedSegments(context.path));
  const allowed = methods.filter((method) => matches.some((byMethod) => byMethod.has(method)));
  if (allowed.length === 0) throw refusal("E_ROUTE_NOT_FOUND");
  context.addHeader("allow", allowed.join(", "));
  throw refusal("E_METHOD_NOT_ALLOWED");
}

function lookUp(tree: RouteTree<EndpointType>, request: Request): [EndpointType, ParametersType] | undefined {
  let segments: string[];
  try {
    segments = decodedSegments(pathOf(request.url));
  } catch {
    // Answered as unmatched, where the app's middleware and error format apply.
    return undefined;
  }
  const { method } = request;
  const endpoint = tree
    .match(segments)
    .map((byMethod) => byMethod.get(method) ?? byMethod.get(ANY_METHOD))
    .find(Boolean);
  return endpoint && [endpoint, parametersFrom(endpoint.path, segments)];
}

/** Gives `Bun.serve` its routes. Of two endpoints with one method and shape, the first is served. */
export function createDispatch(
  endpoints: readonly EndpointType[],
  unmatchedWith: (refuse: (context: Context) => never) => ServeType,
): DispatchType {
  const tree = new RouteTree<EndpointType>();
  const unmatched = unmatchedWith((context) => refuseUnmatched(tree, context));
  const fetch: NativeHandlerType = (request, server) => {
    const found = lookUp(tree, request);
    return found ? found[0].serve(request, server, found[1]) : unmatched(request, server, {});
  };
  const routes: DispatchType["routes"] = {};
  const heads = endpoints.filter(({ method }) => method === "GET").map((get) => ({ ...get, method: "HEAD" }));
  for (const endpoint of [...endpoints, ...heads]) {
    const byMethod = tree.at(endpoint.path);
    if (byMethod.has(endpoint.method)) continue;
    byMethod.set(endpoint.method, endpoint);
    const pattern = nativePattern(endpoint.path);
    routes[pattern] ??= {};
    const handlers = routes[pattern];
    if (endpoint.method !== ANY_METHOD) handlers[endpoint.method] = nativeHandler(endpoint, fetch);
    // Bun must be told of it too, or it would give these paths to a route that matches them less well.
    else for (const method of methods) handlers[method] ??= fetch;
  }
  return { routes, fetch };
}
