import { Exception } from "@bannock/exception";
import { readAuthorization } from "@bannock/routing/internal";
import type { JsonSchemaType } from "@bannock/validation/internal";
import type { RouteModelType } from "../model/route.js";
import { mapValues } from "../model/schema.js";
import type { ContentType, ResponseType } from "./types.js";

export const PROBLEM_TYPE = "application/problem+json";

const text = { type: "string" };

export const describeProblem = (inputs: string[]): JsonSchemaType => ({
  type: "object",
  description: "An error, as RFC 9457 describes it.",
  properties: {
    title: text,
    status: { type: "integer" },
    code: { ...text, description: "Stable, for programs to match on." },
    detail: { ...text, description: "For people to read." },
    data: { type: "object", additionalProperties: true },
    issues: {
      type: "array",
      description: "Why the input failed its schema.",
      items: {
        type: "object",
        properties: {
          in: { ...text, enum: inputs },
          path: text,
          code: text,
          message: text,
        },
        required: ["in", "path", "code", "message"],
      },
    },
    requestId: { ...text, description: "On a server error: the id under which the cause was logged." },
  },
  required: ["title", "status", "code", "detail"],
});

/** The statuses that a route's config implies. */
function impliedStatuses({ config, needsUser, params, queries, headers, payload }: RouteModelType): number[] {
  const { roles, permission, ip, host, rateLimit } = config;
  const authorization = readAuthorization(config);
  const loadsRecord = authorization && !authorization.build && authorization.list === undefined;
  const reasons: [status: number, applies: unknown][] = [
    [400, queries || payload || config.stream],
    [401, needsUser || permission || authorization],
    [403, roles?.length || permission || authorization || ip?.length || host?.length],
    [404, params.size || loadsRecord],
    [413, payload || config.stream],
    [415, payload],
    [422, queries || headers || payload || Object.keys(config.params ?? {}).length],
    [429, rateLimit],
    [500, true],
  ];
  return reasons.filter(([, applies]) => applies).map(([status]) => status);
}

function listingCodes(content: ContentType, codes: string[]): ContentType {
  return mapValues(content, (media, type) => {
    if (type !== PROBLEM_TYPE || codes.length === 0) return media;
    // Examples and not an enum, since the handler may answer this status with other codes too.
    const listed = { type: "object", properties: { code: { ...text, examples: codes } } };
    return { schema: { allOf: [media.schema, listed] } };
  });
}

export function errorResponsesOf(route: RouteModelType, content: ContentType): Record<string, ResponseType> {
  const declared = Object.entries(route.config.errors ?? {});
  const statuses = new Set([...impliedStatuses(route), ...declared.map(([, status]) => status)]);
  const describe = (description: string, codes: string[]): ResponseType =>
    route.method === "HEAD" ? { description } : { description, content: listingCodes(content, codes) };
  const responses = [...statuses].map((status): [number, ResponseType] => {
    const codes = declared.filter(([, given]) => given === status).map(([code]) => code);
    const { title } = new Exception("", { status }).toProblem();
    return [status, describe(codes.length > 0 ? `${title}: ${codes.join(", ")}` : title, codes)];
  });
  // No "default": generators type its status as any number, and a check of the status then narrows nothing.
  return Object.fromEntries(responses);
}
