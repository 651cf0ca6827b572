import {
  customReason,
  enumReason,
  type FailureType,
  failureAt,
  type ReasonType,
  reason,
  typeReason,
  UNSAFE_INTEGER_REASON,
} from "../failure.js";

type RaiserType = {
  _zod: { def?: { error?: (issue: ZodIssueType) => string | { message: string } | null | undefined } };
};

/** The parts of zod's issues that are read here. `input` is the value, and must not be passed on. */
export type ZodIssueType = {
  code?: string;
  path?: PropertyKey[];
  message?: string;
  input?: unknown;
  inst?: RaiserType;
  schema?: RaiserType;
  expected?: string;
  origin?: string;
  minimum?: number | bigint | Date;
  maximum?: number | bigint | Date;
  inclusive?: boolean;
  divisor?: number;
  format?: string;
  pattern?: string;
  prefix?: string;
  suffix?: string;
  includes?: string;
  values?: unknown[];
  keys?: string[];
  errors?: ZodIssueType[][];
  discriminator?: string;
  options?: unknown[];
};

/** Takes the place of zod's own messages, so that any other message is the author's. */
export const NO_MESSAGE = "\0";

const TYPES: Record<string, string> = { tuple: "array", record: "object", int: "number", void: "undefined" };
const FORMATS: Record<string, string> = { datetime: "date-time", guid: "uuid" };

function authorsMessage(issue: ZodIssueType): string | undefined {
  const said =
    issue.message || (issue.inst?._zod.def?.error?.(issue) ?? issue.schema?._zod.def?.error?.(issue));
  const message = typeof said === "string" ? said : said?.message;
  return message === NO_MESSAGE ? undefined : message;
}

function boundReason({ origin, minimum, maximum, inclusive }: ZodIssueType, end: "min" | "max"): ReasonType {
  const bound = end === "min" ? minimum : maximum;
  const limit = Number(bound);
  if (origin === "int") return UNSAFE_INTEGER_REASON;
  if (origin === "string") return reason(`${end}_length`, { limit });
  if (origin === "array" || origin === "set") return reason(`${end}_items`, { limit });
  if (origin === "file") return reason(`${end}_size`, { limit });
  if (origin === "date") return reason(`${end}_date`, { limit: new Date(limit).toISOString() });
  return reason(inclusive === false ? `exclusive_${end}` : end, {
    limit: typeof bound === "bigint" ? String(bound) : limit,
  });
}

function formatReason({
  format = "regex",
  pattern = "",
  prefix,
  suffix,
  includes,
}: ZodIssueType): ReasonType {
  if (format === "regex") return reason("pattern", { pattern: pattern.replace(/^\/|\/[a-z]*$/g, "") });
  const part = (prefix ?? suffix ?? includes)?.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  if (part === undefined) return reason("format", { format: FORMATS[format] ?? format });
  return reason("pattern", { pattern: `${prefix ? "^" : ""}${part}${suffix ? "$" : ""}` });
}

function typeNamesOf({ expected = "object", values }: ZodIssueType): string[] {
  if (values) return values.map((value) => (value === null ? "null" : typeof value));
  const name = expected.toLowerCase();
  return [TYPES[name] ?? name];
}

function isOtherType([issue, ...more]: ZodIssueType[]): boolean {
  if (!issue || more.length > 0 || issue.path?.length || issue.expected === "int") return false;
  return issue.code === "invalid_type" || issue.code === "invalid_value";
}

function unionReason({ errors = [], discriminator, options, input }: ZodIssueType): ReasonType {
  if (discriminator !== undefined) {
    if ((input as Record<string, unknown>)[discriminator] === undefined) return reason("required");
    if (options) return enumReason(options);
  }
  if (errors.length === 0 || !errors.every(isOtherType)) return reason("invalid");
  const issues = errors.flat();
  if (issues.every(({ values }) => values)) return enumReason(issues.flatMap(({ values }) => values ?? []));
  return typeReason(issues.flatMap(typeNamesOf));
}

function reasonOf(issue: ZodIssueType, atRoot: boolean): ReasonType {
  const message = authorsMessage(issue);
  if (message) return customReason(message);
  if (issue.input === undefined && !atRoot && issue.code !== "custom") return reason("required");
  switch (issue.code) {
    case "invalid_type":
      if (issue.expected === "never") return reason("invalid");
      return issue.expected === "int" ? reason("integer") : typeReason(typeNamesOf(issue));
    case "too_small":
      return boundReason(issue, "min");
    case "too_big":
      return boundReason(issue, "max");
    case "not_multiple_of":
      return reason("multiple_of", { divisor: Number(issue.divisor) });
    case "invalid_format":
      return formatReason(issue);
    case "invalid_value":
      return enumReason(issue.values ?? []);
    case "invalid_union":
      return unionReason(issue);
    case "unrecognized_keys":
    case "invalid_key":
      return reason("unknown_key");
    default:
      return reason("invalid");
  }
}

export function* zodFailures(issues: ZodIssueType[], parent: PropertyKey[] = []): Generator<FailureType> {
  for (const issue of issues) {
    const path = [...parent, ...(issue.path ?? [])];
    const cause = reasonOf(issue, path.length === 0);
    // When just one branch of a union is of the value's type, its issues say more than the union's.
    const [near, ...others] = issue.errors?.filter((branch) => !isOtherType(branch)) ?? [];
    if (near && others.length === 0 && cause.code === "invalid") yield* zodFailures(near, path);
    else if (issue.keys) for (const key of issue.keys) yield failureAt([...path, key], cause);
    else yield failureAt(path, cause);
  }
}
