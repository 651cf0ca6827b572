import { isObject, isObjectOrList, isPlainObject } from "@bannock/common/objects";
import { readPath } from "../../core/read-path.js";

/** What would be sent for a value, one level deep. */
function unwrap(value: unknown): unknown {
  return isObject(value) && typeof value.toJSON === "function" ? value.toJSON() : value;
}

/** As `readPath`, through each holder's `toJSON`, which may send a part under another key. */
export function readAnswerPath(value: unknown, path: string): unknown {
  if (path === "") return value;
  return path.split(".").reduce((part, key) => readPath(unwrap(part), key), value);
}

/** A copy of an answer with `replacement` at a path that it has. */
export function replacePath(value: unknown, path: string, replacement: unknown): unknown {
  if (path === "") return replacement;
  const [key = "", ...rest] = path.split(".");
  // Copied as it would have been sent, since a `toJSON` on the copy would bring back what is replaced.
  const holder = unwrap(value) as Record<string, unknown>;
  const copy = { ...holder, [key]: replacePath(holder[key], rest.join("."), replacement) };
  // A response schema may read its getters.
  return holder === value ? Object.setPrototypeOf(copy, Object.getPrototypeOf(holder)) : copy;
}

/**
 * An answer with `replace`'s value for each of `originals`, wherever lists and plain objects hold one. It is `data`
 * itself if there is none.
 */
export function replaceEverywhere(
  data: unknown,
  originals: { has(value: object): boolean },
  replace: (original: object) => unknown,
): unknown {
  const copies = new Map<object, unknown>();
  let hasReplaced = false;
  function visit(value: unknown): unknown {
    if (!isObjectOrList(value)) return value;
    if (originals.has(value)) {
      hasReplaced = true;
      return replace(value);
    }
    if (copies.has(value)) return copies.get(value);
    if (!Array.isArray(value) && !isPlainObject(value)) return value;
    const copy = (Array.isArray(value) ? [...value] : { ...(value as object) }) as Record<string, unknown>;
    copies.set(value, copy);
    for (const key of Object.keys(copy)) copy[key] = visit(copy[key]);
    return copy;
  }
  const copy = visit(data);
  return hasReplaced ? copy : data;
}
