import { breaking, describeChange, type FindingType, safe } from "./change.js";
import { compareSchemas } from "./compare-schemas.js";
import type { ApiRouteType } from "./read-api.js";

/** A route reads either, whichever of them its document names. */
const PARSED_TYPES = ["application/json", "multipart/form-data"];
const ANY_TYPE = "*/*";

function compareAddress(before: ApiRouteType, after: ApiRouteType): FindingType[] {
  const findings: FindingType[] = [];
  if (before.method !== after.method) {
    findings.push(breaking("method", describeChange(before.method, after.method)));
  }
  const moved = describeChange(before.path, after.path);
  if (before.shape !== after.shape) return [...findings, breaking("path", moved)];
  if (before.path !== after.path) findings.push(safe("path", moved));
  for (const [index, { name, schema }] of after.params.entries()) {
    findings.push(
      ...compareSchemas("request", `params.${name}`, before.params[index]?.schema ?? true, schema),
    );
  }
  return findings;
}

function comparePayload({ payload: before }: ApiRouteType, { payload: after }: ApiRouteType): FindingType[] {
  if (!after) return before ? [safe("payload", "has no schema any more")] : [];
  if (!before) {
    return [
      after.required ? breaking("payload", "is new, and required") : safe("payload", "is new, and optional"),
    ];
  }
  const areParsed = PARSED_TYPES.includes(before.type) && PARSED_TYPES.includes(after.type);
  if (before.type !== after.type && !areParsed) {
    return [breaking("payload", describeChange(before.type, after.type))];
  }
  const findings = compareSchemas("request", "payload", before.schema, after.schema);
  // A new required field makes the whole payload required, and has been reported.
  if (after.required && !before.required && !findings.some(({ verdict }) => verdict === "breaking")) {
    findings.push(breaking("payload", describeChange("optional", "required")));
  }
  return findings;
}

/** A route with no `status` lists each that its handler is likely to choose. Choosing one of those is safe. */
function compareStatuses(
  { statuses: before }: ApiRouteType,
  { statuses: after }: ApiRouteType,
): FindingType[] {
  const message = describeChange(before.join(" or "), after.join(" or "));
  if (after.some((status) => !before.includes(status))) return [breaking("status", message)];
  return after.length < before.length ? [safe("status", message)] : [];
}

function compareAnswer({ answer: before }: ApiRouteType, { answer: after }: ApiRouteType): FindingType[] {
  if (!before || before.type === ANY_TYPE) {
    return after && after.type !== ANY_TYPE ? [safe("response", "has a schema now")] : [];
  }
  const part = before.type === "text/event-stream" ? "event" : "response";
  if (!after) return [breaking(part, "was removed")];
  if (after.type === ANY_TYPE) return [breaking(part, "has no schema any more, so it may be anything")];
  if (before.type !== after.type) return [breaking(part, describeChange(before.type, after.type))];
  return compareSchemas("answer", part, before.schema, after.schema);
}

function compareMessages(
  { messages: before }: ApiRouteType,
  { messages: after }: ApiRouteType,
): FindingType[] {
  return [
    ...compareSchemas("request", "payload", before.payload ?? true, after.payload ?? true),
    ...compareSchemas("answer", "response", before.reply ?? true, after.reply ?? true),
    ...compareSchemas("answer", "event", before.event ?? true, after.event ?? true),
  ];
}

function compareLive({ operation: before }: ApiRouteType, { operation: after }: ApiRouteType): FindingType[] {
  if (before["x-live"] === after["x-live"]) return [];
  return [after["x-live"] ? safe("live", "was added") : breaking("live", "was removed")];
}

/** Everything but the guards. */
export function compareRoutes(before: ApiRouteType, after: ApiRouteType): FindingType[] {
  return [
    ...compareAddress(before, after),
    ...compareSchemas("request", "queries", before.queries, after.queries),
    ...compareSchemas("request", "headers", before.headers, after.headers),
    ...comparePayload(before, after),
    ...compareStatuses(before, after),
    ...compareAnswer(before, after),
    ...compareMessages(before, after),
    ...compareLive(before, after),
  ];
}
