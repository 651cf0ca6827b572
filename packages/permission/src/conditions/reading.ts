// Reads a record's values for a condition. What cannot be read is an error: as a missing value, it would make a
// deny miss.
import { isObjectOrList, isPlainObject } from "@bannock/common/objects";
import { mistake } from "../exception.js";

/** What a path finds when it runs through a list: one value for each item. */
export class Branches extends Array<unknown> {}

/** A promise, a query that was not awaited, or a function that would give the value. */
function isPending(value: unknown): boolean {
  return typeof value === "function" || (isObjectOrList(value) && typeof value.then === "function");
}

/** Whether an object keeps its content elsewhere than in keys, as a promise, a Map, a Date or an ObjectId does. */
export function isOpaque(value: object): boolean {
  if (isPending(value)) return true;
  if (isPlainObject(value)) return false;
  return Symbol.toStringTag in value || value instanceof Date || value instanceof RegExp;
}

/** Stricter than `isOpaque`, for an instance that lacks a wanted key: it may be a collection, or stand for a scalar. */
export function hidesKeys(value: object): boolean {
  if (isOpaque(value)) return true;
  if (isPlainObject(value)) return false;
  const { toJSON } = value as { toJSON?: unknown };
  return Symbol.iterator in value || (typeof toJSON === "function" && !isObjectOrList(toJSON.call(value)));
}

export function checkLoaded(value: unknown, key: string): void {
  if (!isPending(value)) return;
  throw mistake(
    "E_PERMISSION_TYPE_CLASH",
    `The record's "${key}" is a promise or a function. Load its value before asking`,
  );
}

function readKey(owner: object, key: string): unknown {
  const value = (owner as Record<string, unknown>)[key];
  if (value === undefined && !(key in owner) && hidesKeys(owner)) {
    throw mistake(
      "E_PERMISSION_TYPE_CLASH",
      `A rule cannot look for "${key}" inside a promise, a Map, an id or the like. Load it as an object before asking`,
    );
  }
  // What every object inherits, such as `constructor`, is no field.
  if (typeof value === "function" && key in Object.prototype) return undefined;
  return value;
}

/** One step along a path. */
export function step(value: unknown, key: string): unknown {
  if (value == null) return undefined;
  // JSON that was never parsed ends here.
  if (typeof value !== "object") {
    throw mistake(
      "E_PERMISSION_TYPE_CLASH",
      `The record has a ${typeof value} where its rule needs an object with "${key}"`,
    );
  }
  return Array.isArray(value) ? stepIntoList(value, key) : readKey(value, key);
}

function stepIntoList(list: unknown[], key: string): unknown {
  if (/^\d+$/.test(key) && !(list instanceof Branches)) return list[Number(key)];
  return Branches.from(list).flatMap((item) => {
    const found = step(item, key);
    return found instanceof Branches ? found : [found];
  });
}

/** The items of text that spells a list: PostgreSQL's `{a,"b c"}` or `[0:1]={a,b}`, or JSON's `["a"]`. */
export function readSpelledList(text: string): (string | null)[] | undefined {
  if (text[0] !== "{" && text[0] !== "[") return undefined;
  if (text.endsWith("]")) {
    try {
      return JSON.parse(text)
        .flat(Infinity)
        .filter((item: unknown) => item === null || typeof item === "string");
    } catch {
      return undefined;
    }
  }
  if (!text.endsWith("}")) return undefined;
  const items = text.slice(text.indexOf("{")).matchAll(/"((?:[^"\\]|\\.)*)"|[^{},"]+/gs);
  return [...items].map(([bare, quoted]) => {
    if (quoted !== undefined) return quoted.replace(/\\(.)/gs, "$1");
    return bare === "NULL" ? null : bare;
  });
}
