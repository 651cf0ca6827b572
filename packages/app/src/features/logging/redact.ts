import { hidePasswords } from "@bannock/common/passwords";
import { hideDrizzleValues, hideQueryValues } from "../../core/query-values.js";

const MAX_DEPTH = 6;
const MAX_ITEMS = 100;
const MAX_TEXT_LENGTH = 8192;
const HIDDEN = "[redacted]";

const secretName =
  /passw(or)?d|passphrase|secret|token|authorization|cookie|credential|(api|private)[-_]?key/i;

/** Hides the password in a URL, the credential after `Bearer`, and the values of a query of Drizzle's. */
export function redactText(text: string): string {
  return hidePasswords(hideDrizzleValues(text.slice(0, MAX_TEXT_LENGTH)), HIDDEN).replace(
    /\b(Bearer )[\w.~+/=-]{8,}/g,
    `$1${HIDDEN}`,
  );
}

/** Only these: drivers hang rows, queries and connection settings on their errors. */
function errorFields(error: Error): object {
  const { name, message, stack = "", cause } = error;
  const frames = stack
    .replace(message, "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line));
  const { code } = error as { code?: unknown };
  return { name, message, code, stack: frames.map((frame) => frame.trim()), cause };
}

/** A bounded, JSON-safe copy of log fields, without the values of keys that name a secret. */
export function redact(value: unknown, depth = 0): unknown {
  if (typeof value === "string") return redactText(value);
  if (typeof value === "bigint" || typeof value === "symbol") return String(value);
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  if (depth >= MAX_DEPTH) return "[too deep]";
  if (value instanceof URL) return redactText(value.href);
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  if (Array.isArray(value) || value instanceof Set) {
    return [...value].slice(0, MAX_ITEMS).map((item) => redact(item, depth + 1));
  }
  const entries =
    value instanceof Headers || value instanceof Map
      ? [...value]
      : Object.entries(value instanceof Error ? errorFields(hideQueryValues(value) as Error) : value);
  return Object.fromEntries(
    entries
      .slice(0, MAX_ITEMS)
      .map(([key, item]) => [key, secretName.test(key) ? HIDDEN : redact(item, depth + 1)]),
  );
}
