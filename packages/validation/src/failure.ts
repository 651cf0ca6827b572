type ParamsType = Record<string, string | number>;

const TYPE_NAMES: Record<string, string> = {
  array: "a list",
  bigint: "an integer",
  null: "null",
  object: "an object",
  undefined: "absent",
};

const FORMAT_NAMES: Record<string, string> = {
  date: "a date",
  "date-time": "an ISO 8601 date and time",
  email: "an email address",
  integer: "an integer",
  ip: "an IP address",
  ipv4: "an IPv4 address",
  ipv6: "an IPv6 address",
  json: "valid JSON",
  nonblank: "more than white space",
  numeric: "a number",
  url: "a URL",
  uuid: "a UUID",
};

function counted(count: unknown, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

const MESSAGES = {
  required: () => "is required",
  type: ({ expected, format }) => {
    if (format === "zoned") return "must be a date with a time zone, such as Z or +02:00 after the time";
    if (expected === "boolean") return "must be true or false";
    const names = String(expected).split(", ");
    return `must be ${names.map((name) => TYPE_NAMES[name] ?? `a ${name}`).join(" or ")}`;
  },
  integer: () => "must be an integer",
  unsafe_integer: ({ limit }) => `must be between -${limit} and ${limit}`,
  min: ({ limit }) => `must be at least ${limit}`,
  max: ({ limit }) => `must be at most ${limit}`,
  exclusive_min: ({ limit }) => `must be more than ${limit}`,
  exclusive_max: ({ limit }) => `must be less than ${limit}`,
  multiple_of: ({ divisor }) => `must be a multiple of ${divisor}`,
  min_length: ({ limit }) => `must be at least ${counted(limit, "character")} long`,
  max_length: ({ limit }) => `must be at most ${counted(limit, "character")} long`,
  min_items: ({ limit }) => `must have at least ${counted(limit, "item")}`,
  max_items: ({ limit }) => `must have at most ${counted(limit, "item")}`,
  min_date: ({ limit }) => `must be ${limit} or later`,
  max_date: ({ limit }) => `must be ${limit} or earlier`,
  min_size: ({ limit }) => `must be at least ${counted(limit, "byte")}`,
  max_size: ({ limit }) => `must be at most ${counted(limit, "byte")}`,
  pattern: ({ pattern }) => `must match the pattern ${pattern}`,
  format: ({ format }) => `must be ${FORMAT_NAMES[String(format)] ?? `in the ${format} format`}`,
  enum: ({ expected }) => `must be ${String(expected).includes(", ") ? "one of " : ""}${expected}`,
  unknown_key: () => "is not allowed",
  repeated: () => "must be given only once",
  too_deep: () => "is nested too deeply",
  invalid: () => "is invalid",
} satisfies Record<string, (params: ParamsType) => string>;

/** Why a value failed, whatever the schema's library. `custom` carries a message that the schema's author wrote. */
export type FailureCodeType = keyof typeof MESSAGES | "custom";

/** One reason why a value failed its schema. It never holds the value. */
export type FailureType = {
  /** Keys and indexes joined by dots, such as `tags.0`; empty for the value as a whole. */
  path: string;
  code: FailureCodeType;
  /** In English, to be read after the field's name. */
  message: string;
  /** What is needed to write the message in another language. */
  params?: ParamsType;
};

export type ReasonType = Omit<FailureType, "path">;

const MAX_FAILURES = 50;
const MAX_PATH_LENGTH = 200;

/** What a validator gives instead of its output. */
export class Invalid {
  readonly failures: FailureType[] = [];

  /** Reads no more of `failures` than it keeps. */
  constructor(failures: Iterable<FailureType>) {
    for (const failure of failures) {
      if (this.failures.push(failure) === MAX_FAILURES) break;
    }
  }
}

/** Gives the output or an `Invalid`; for an asynchronous schema, a promise of either. */
export type ValidatorType = (input: unknown) => unknown;

export function reason(code: keyof typeof MESSAGES, params?: ParamsType): ReasonType {
  return { code, message: MESSAGES[code](params ?? {}), ...(params && { params }) };
}

export function customReason(message: string): ReasonType {
  return { code: "custom", message };
}

export const UNSAFE_INTEGER_REASON = reason("unsafe_integer", { limit: Number.MAX_SAFE_INTEGER });

/** Libraries differ on whether they list `null` beside another type, so it is left out. */
export function typeReason(types: readonly string[]): ReasonType {
  const named = types.filter((name) => name !== "null" && name !== "undefined");
  return reason("type", { expected: [...new Set(named.length > 0 ? named : types)].sort().join(", ") });
}

export function enumReason(values: readonly unknown[]): ReasonType {
  const named = values.filter((value) => value !== null && value !== undefined);
  if (named.length === 0) return typeReason(values.map(String));
  if (named.length === 2 && named.includes(true) && named.includes(false)) return typeReason(["boolean"]);
  const spelled = named.map((value) => (typeof value === "string" ? JSON.stringify(value) : String(value)));
  return reason("enum", {
    expected: spelled.sort((a, b) => Number(a) - Number(b) || (a < b ? -1 : 1)).join(", "),
  });
}

export function failureAt(path: readonly PropertyKey[], cause: ReasonType): FailureType {
  const joined = path.map(String).join(".");
  const short = joined.length > MAX_PATH_LENGTH ? `${joined.slice(0, MAX_PATH_LENGTH - 1)}…` : joined;
  return { path: short.toWellFormed(), ...cause };
}
