import { refusal } from "../refusals.js";
import { decodeComponent, type MalformedCodeType } from "./target.js";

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

function indexOrEnd(text: string, character: string, from: number): number {
  const index = text.indexOf(character, from);
  return index === -1 ? text.length : index;
}

function decodeField(text: string, malformed: MalformedCodeType): string {
  return decodeComponent(text.replaceAll("+", " "), malformed);
}

/** Reads a query string or an urlencoded form. */
export function parseFields(text: string, maxKeys: number, malformed: MalformedCodeType): FieldsType {
  const fields: FieldsType = Object.create(null);
  const isPlain = !/[%+]/.test(text);
  let count = 0;
  // The first `=` at or after `start`. It is kept between pairs, so that the text is searched once.
  let equals = -1;
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = indexOrEnd(text, "&", start);
    if (end === start) continue;
    if (++count > maxKeys) throw refusal("E_TOO_MANY_KEYS", { limit: maxKeys });
    if (equals < start) equals = indexOrEnd(text, "=", start);
    const key = text.slice(start, Math.min(equals, end));
    const value = text.slice(equals + 1, end);
    if (isPlain) addField(fields, key, value);
    else addField(fields, decodeField(key, malformed), decodeField(value, malformed));
  }
  return fields;
}
