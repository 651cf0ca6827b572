import { isPlainObject } from "@bannock/common/objects";
import { invalid } from "./exception.js";

const maxDepth = 32;
const maxBytes = 65_536;

function checkJson(value: unknown, path: string[], what: string): void {
  const refusal = (cause: string): Error => invalid(path.join("."), cause, what);
  if (path.length > maxDepth) throw refusal(`it is nested more than ${maxDepth} deep`);
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) {
    return;
  }
  if (!Array.isArray(value) && !isPlainObject(value)) {
    throw refusal(value === undefined ? "the value is undefined" : "the value is not JSON");
  }
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value as object)) {
    if (key === "__proto__") throw refusal("__proto__ cannot be a key");
    checkJson(child, [...path, String(key)], what);
  }
}

/** A copy of a JSON object. What JSON would drop or change, such as `undefined` or a `Date`, is refused. */
export function copyJsonObject(value: unknown, what: string): Record<string, unknown> {
  if (!isPlainObject(value)) throw invalid("", "it must be an object", what);
  checkJson(value, [], what);
  const text = JSON.stringify(value);
  if (Buffer.byteLength(text) > maxBytes) throw invalid("", `it is larger than ${maxBytes} bytes`, what);
  return JSON.parse(text);
}
