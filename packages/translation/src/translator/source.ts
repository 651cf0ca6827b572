import { isObjectOrList } from "@bannock/common/objects";

/** A catalogue, or a function that gives one: as an object, a module or a `Response` with JSON. */
export type SourceType = object | (() => object | Promise<object>);

/** Bundlers make modules of plain objects: then each named export is also a key of the default one. */
export function catalogueIn(value: unknown): object {
  if (!isObjectOrList(value) || Array.isArray(value)) throw new TypeError("not an object");
  const inner = value.default;
  const isModule =
    isObjectOrList(inner) &&
    (value.__esModule ||
      Symbol.toStringTag in value ||
      Object.keys(value).every((key) => key === "default" || value[key] === inner[key]));
  return isModule ? inner : value;
}

export async function readSource(source: SourceType): Promise<unknown> {
  const value = await (typeof source === "function" ? source() : source);
  if (typeof value?.json !== "function") return value;
  const response: Response = value;
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.json();
}
