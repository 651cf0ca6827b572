import { isObject } from "@bannock/common/objects";

/** The empty path is the value itself. */
export function readPath(value: unknown, path: string): unknown {
  if (path === "") return value;
  return path.split(".").reduce((part, key) => (isObject(part) ? part[key] : undefined), value);
}

/** A copy of `value` with `replacement` at a path that it has. */
export function replacePath(value: unknown, path: string, replacement: unknown): unknown {
  if (path === "") return replacement;
  const [key = "", ...rest] = path.split(".");
  const holder = value as Record<string, unknown> & { toJSON?(): object };
  // Copied as it would have been sent, since a `toJSON` on the copy would bring back what is replaced.
  const fields = typeof holder.toJSON === "function" ? holder.toJSON() : holder;
  return { ...fields, [key]: replacePath(holder[key], rest.join("."), replacement) };
}
