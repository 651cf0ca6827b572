import { isObject } from "@bannock/common/objects";

/** The empty path is the value itself. */
export function readPath(value: unknown, path: string): unknown {
  if (path === "") return value;
  return path.split(".").reduce((part, key) => (isObject(part) ? part[key] : undefined), value);
}
