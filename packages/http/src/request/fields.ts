import { refusal } from "../refusals.js";
import { decodeComponent } from "./target.js";

/** A query or a form as it came: a repeated key gives a list. */
export type FieldsType<Value = string> = Record<string, Value | Value[]>;

export function addField<Value>(fields: FieldsType<Value>, key: string, value: Value): void {
  // Harmless here, but `Object.assign` in a handler would make it a prototype.
  if (key === "__proto__") return;
  const earlier = fields[key];
  if (earlier === undefined) fields[key] = value;
  else if (Array.isArray(earlier)) earlier.push(value);
  else fields[key] = [earlier, value];
}

/** Reads a query string or an urlencoded form. */
export function parseFields(
  encoded: string,
  maxKeys: number,
  malformed: "E_MALFORMED_URL" | "E_MALFORMED_FORM",
): FieldsType {
  const fields: FieldsType = Object.create(null);
  const text = encoded.includes("+") ? encoded.replaceAll("+", " ") : encoded;
  let count = 0;
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf("&", start);
    if (end === -1) end = text.length;
    if (end === start) continue;
    if (++count > maxKeys) throw refusal("E_TOO_MANY_KEYS", { limit: maxKeys });
    const pair = text.slice(start, end);
    const equals = pair.indexOf("=");
    const key = decodeComponent(equals === -1 ? pair : pair.slice(0, equals), malformed);
    addField(fields, key, equals === -1 ? "" : decodeComponent(pair.slice(equals + 1), malformed));
  }
  return fields;
}
