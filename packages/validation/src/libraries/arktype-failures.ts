import {
  customReason,
  enumReason,
  type FailureType,
  failureAt,
  type ReasonType,
  reason,
  typeReason,
} from "../failure.js";
import { instanceShapeOf } from "../shape.js";

type MetaType = {
  message?: unknown;
  expected?: unknown;
  description?: string;
  keyword?: string;
  format?: string;
  jsonSchema?: { format?: string };
};

/** The parts of ArkType's issues that are read here. `data` is the input, and must not be passed on. */
export type ArkIssueType = {
  code: string;
  path: readonly PropertyKey[];
  message: string;
  data: unknown;
  meta?: MetaType;
  valueMeta?: MetaType;
  rule?: number | string | Date;
  exclusive?: boolean;
  domain?: string;
  proto?: { name: string };
  unit?: unknown;
  predicate?: unknown;
  discriminantKind?: string;
  cases?: unknown[];
  absent?: boolean;
  errors?: ArkIssueType[];
};

const FORMATS: Record<string, string> = {
  uri: "url",
  "date.iso": "date-time",
  "date.iso.date": "date",
  "ip.v4": "ipv4",
  "ip.v6": "ipv6",
};

/** `string.uuid.v4` is the format `uuid`. */
function formatReason(keyword: string): ReasonType {
  const name = keyword.replace(/^string\.|\.parse$/g, "");
  return reason("format", { format: FORMATS[name] ?? name.replace(/\..*/, "") });
}

function ruleReason({ code, meta = {}, message, predicate, rule }: ArkIssueType): ReasonType {
  // `describe` takes a keyword's name away, but leaves its format.
  const format = meta.keyword ?? meta.format ?? meta.jsonSchema?.format;
  if (format) return format.startsWith("object.") ? reason("invalid") : formatReason(format);
  // "a slug" reads after "must be"; "The post's slug" was written for the API's documentation.
  if (/^\p{Ll}/u.test(meta.description ?? "")) return customReason(message);
  if (code === "pattern") return reason("pattern", { pattern: String(rule) });
  // A predicate that only returned false has nothing to say but its function's name.
  return predicate ? reason("invalid") : customReason(message);
}

function typeNameOf(issue: ArkIssueType): string {
  if (issue.domain) return issue.domain;
  if (issue.proto === Array) return "array";
  const { kind } = instanceShapeOf(issue.proto);
  return kind === "opaque" ? "object" : kind;
}

function lengthReason({ code, data, rule }: ArkIssueType): ReasonType {
  const limit = Number(rule);
  const tooShort =
    code === "exactLength" ? (data as { length: number }).length < limit : code === "minLength";
  return reason(`${tooShort ? "min" : "max"}_${typeof data === "string" ? "length" : "items"}`, { limit });
}

function unionReason({ errors = [], path }: ArkIssueType): ReasonType {
  if (errors.length === 0 || errors.some((error) => error.path.length !== path.length)) {
    return reason("invalid");
  }
  if (errors.every(({ code }) => code === "unit")) return enumReason(errors.map(({ unit }) => unit));
  const near = errors.filter(({ code }) => code !== "unit" && code !== "domain" && code !== "proto");
  if (near.length > 0) return near.length === 1 && near[0] ? reasonOf(near[0]) : reason("invalid");
  return typeReason(
    errors.map((error) => {
      if (error.code !== "unit") return typeNameOf(error);
      return error.unit === null ? "null" : typeof error.unit;
    }),
  );
}

function reasonOf(issue: ArkIssueType): ReasonType {
  const { code, meta, valueMeta, rule } = issue;
  if (meta?.message ?? meta?.expected ?? valueMeta?.message) return customReason(issue.message);
  if (issue.data === undefined && issue.path.length > 0 && code !== "predicate") return reason("required");
  switch (code) {
    case "required":
      return reason("required");
    case "undeclared":
      return reason("unknown_key");
    case "domain":
    case "proto":
      return typeReason([typeNameOf(issue)]);
    case "unit":
      return enumReason([issue.unit]);
    case "discriminant":
      if (issue.absent) return reason("required");
      return issue.discriminantKind === "unit"
        ? enumReason(issue.cases ?? [])
        : typeReason((issue.cases ?? []).map(String));
    case "divisor":
      return rule === 1 ? reason("integer") : reason("multiple_of", { divisor: Number(rule) });
    case "min":
    case "max":
      return reason(issue.exclusive ? `exclusive_${code}` : code, { limit: Number(rule) });
    case "minLength":
    case "maxLength":
    case "exactLength":
      return lengthReason(issue);
    case "after":
    case "before":
      return reason(code === "after" ? "min_date" : "max_date", { limit: new Date(rule ?? 0).toISOString() });
    case "pattern":
    case "predicate":
      return ruleReason(issue);
    case "union":
      return unionReason(issue);
    default:
      return reason("invalid");
  }
}

export function* arkFailures(issues: readonly ArkIssueType[]): Generator<FailureType> {
  for (const issue of issues) yield failureAt([...issue.path], reasonOf(issue));
}
