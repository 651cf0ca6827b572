import { bodyReply, type Context, type Reply } from "@bannock/http/internal";
import { methods as allMethods } from "@bannock/routing/internal";
import { ConfigException } from "../../core/config-exception.js";
import type { StepType } from "../../core/step.js";

export type CorsOptionsType = {
  /** `"*"`, exact origins such as `https://app.example.com`, or a test. */
  origin: string | readonly string[] | ((origin: string) => boolean);
  /** Lets those origins send cookies. */
  credentials?: boolean;
  /** Defaults to all. */
  methods?: readonly string[];
  /** Request headers to allow. Defaults to those that the browser asks for. */
  headers?: readonly string[];
  /** Response headers that scripts may read. */
  exposeHeaders?: readonly string[];
  /** Seconds that a browser may keep a preflight. Defaults to 600. */
  maxAge?: number;
};

type OriginTestType = (origin: string | null) => origin is string;

function checkOrigin(origin: string): void {
  if (origin === "*" || /^[a-z][\w+.-]*:\/\/[^/*A-Z\s]+$/.test(origin)) return;
  throw new ConfigException(
    `cors: "${origin}" is not an origin. Write it as browsers send it, such as https://app.example.com, with no path.`,
  );
}

export function compileOrigins({ origin: allowed, credentials }: CorsOptionsType): OriginTestType {
  if (typeof allowed === "function") {
    return (origin): origin is string => origin !== null && allowed(origin) === true;
  }
  const origins = new Set([allowed].flat());
  origins.forEach(checkOrigin);
  if (origins.has("*") && credentials) {
    throw new ConfigException(
      'cors: with credentials, "*" would let any site act as your users. List the origins.',
    );
  }
  return (origin): origin is string => origin !== null && (origins.has("*") || origins.has(origin));
}

function preflight(context: Context, settings: CorsOptionsType): Reply {
  const { methods = allMethods, headers, maxAge = 600 } = settings;
  const allowedHeaders = headers?.join(", ") ?? context.header.get("access-control-request-headers");
  return bodyReply(204, null, {
    "access-control-allow-methods": methods.join(", "),
    "access-control-max-age": String(maxAge),
    ...(allowedHeaders && { "access-control-allow-headers": allowedHeaders }),
    ...(!headers && { vary: "Access-Control-Request-Headers" }),
  });
}

export function corsStep(settings: CorsOptionsType, isAllowed: OriginTestType): StepType {
  const isOpen = [settings.origin].flat().includes("*");
  const exposed = ["Retry-After", "X-Request-Id", ...(settings.exposeHeaders ?? [])].join(", ");
  return (next) => (context) => {
    const origin = context.header.get("origin");
    const isPreflight = context.method === "OPTIONS" && context.header.has("access-control-request-method");
    context.addHeader("vary", "Origin");
    if (!isAllowed(origin)) return isPreflight ? bodyReply(204, null) : next(context);
    context.addHeader("access-control-allow-origin", isOpen ? "*" : origin);
    if (settings.credentials) context.addHeader("access-control-allow-credentials", "true");
    if (isPreflight) return preflight(context, settings);
    context.addHeader("access-control-expose-headers", exposed);
    return next(context);
  };
}
