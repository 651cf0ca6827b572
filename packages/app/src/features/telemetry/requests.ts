// Names and attributes follow OpenTelemetry's stable conventions for HTTP servers.
import { Exception } from "@bannock/exception";
import { type Context, queryOf, Reply } from "@bannock/http/internal";
import type { MountedRouteType, RuntimeType } from "../../core/runtime.js";
import type { StepType } from "../../core/step.js";
import {
  type ApiType,
  type AttributesType,
  createDurations,
  markFailed,
  nameError,
  SCOPE,
  type SpanType,
} from "./api.js";

const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];
const knownMethods = new Set([
  "CONNECT",
  "DELETE",
  "GET",
  "HEAD",
  "OPTIONS",
  "PATCH",
  "POST",
  "PUT",
  "TRACE",
]);

const headerGetter = {
  get: (headers: Headers, name: string): string | undefined => headers.get(name) ?? undefined,
  keys: (headers: Headers): string[] => [...headers.keys()],
};

/** Links carry tokens in their queries, so only the names stay. */
function hideValues(query: string): string {
  return query.replace(/([^&=]*=)?[^&]*/g, (pair, name = "") => pair && `${name}REDACTED`);
}

/** What a span has beside the few attributes that the histogram shares. */
function describeRequest(context: Context): AttributesType {
  const { original, server, client } = context;
  const query = queryOf(original.url);
  const peer = server.requestIP(original);
  const port = /:(\d+)$/.exec(client.authority)?.[1];
  return {
    "url.path": context.path,
    "url.query": query ? hideValues(query) : undefined,
    "client.address": peer ? client.ip : undefined,
    "server.address": context.host || undefined,
    "server.port": port ? Number(port) : undefined,
    "network.peer.address": peer?.address,
    "network.peer.port": peer?.port,
    "user_agent.original": context.header.get("user-agent") ?? undefined,
  };
}

export function createRequestTracer(
  api: ApiType,
): (pattern: string | undefined, runtime: RuntimeType) => StepType {
  const durations = createDurations(api, "http.server.request.duration", BUCKETS);
  const tracer = api.trace.getTracer(SCOPE);
  return (pattern, { responder }) =>
    (next) => {
      const respond = responder.inner(next);
      return (context) => {
        const started = performance.now();
        const isKnown = knownMethods.has(context.method);
        const shared: AttributesType = {
          "http.request.method": isKnown ? context.method : "_OTHER",
          "url.scheme": context.original.url.startsWith("https:") ? "https" : "http",
          ...(pattern && { "http.route": pattern }),
        };
        const attributes = { ...shared, ...describeRequest(context) };
        if (!isKnown) attributes["http.request.method_original"] = context.method;
        const name = [isKnown ? context.method : "HTTP", pattern].filter(Boolean).join(" ");
        const parent = api.propagation.extract(api.ROOT_CONTEXT, context.header, headerGetter);

        return tracer.startActiveSpan(
          name,
          { kind: api.SpanKind.SERVER, attributes },
          parent,
          async (span: SpanType) => {
            const response = await respond(context);
            const { status } = response;
            shared["http.response.status_code"] = status;
            span.setAttribute("http.response.status_code", status);
            if (status >= 500) {
              const type = context.error === undefined ? String(status) : nameError(context.error);
              shared["error.type"] = type;
              markFailed(api, span, type);
            }
            durations.record((performance.now() - started) / 1000, shared);
            span.end();
            return response;
          },
        );
      };
    };
}

/** Each message begins a trace, since its connection may have been open for hours. */
export function messageStep(api: ApiType, { fullPath }: MountedRouteType): StepType {
  const tracer = api.trace.getTracer(SCOPE);
  const options = {
    kind: api.SpanKind.SERVER,
    attributes: { "http.route": fullPath, "network.protocol.name": "websocket" },
  };
  return (next) => (context) =>
    tracer.startActiveSpan(`message ${fullPath}`, options, api.ROOT_CONTEXT, async (span: SpanType) => {
      try {
        const outcome = await next(context);
        if (outcome.status >= 500) markFailed(api, span, nameError(outcome instanceof Reply && outcome.data));
        return outcome;
      } catch (error) {
        if (!(error instanceof Exception) || error.status >= 500) markFailed(api, span, nameError(error));
        throw error;
      } finally {
        span.end();
      }
    });
}
