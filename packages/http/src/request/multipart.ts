import { offerText } from "@bannock/validation/internal";
import { type LimitsType, PART_FRAMING_BYTES } from "../limits.js";
import { refusal } from "../refusals.js";
import { addField, type FieldsType } from "./fields.js";
import { parseJson } from "./json.js";
import { mediaKindOf } from "./media-type.js";
import { type RawPartType, splitParts } from "./split-parts.js";
import { decodeText } from "./text.js";

type PartsType = FieldsType<string | File>;

function guessType(filename: string): string {
  const extension = /\.\w{1,16}$/.exec(filename)?.[0];
  return extension ? Bun.file(`name${extension}`).type : "";
}

/** axios in Node sends a `Buffer` as bytes with no file name. */
function isFile({ filename, type }: RawPartType): boolean {
  return filename !== undefined || type === "application/octet-stream";
}

function toFile({ content, filename = "blob", type: declared }: RawPartType): File {
  const type = declared || guessType(filename);
  const file = new File([content as Uint8Array<ArrayBuffer>], filename, { type });
  // Bun's `File` adds a charset to text types, which would fail a schema that lists exact ones.
  return Object.defineProperty(file, "type", { value: type });
}

function childOf(parent: unknown, key: unknown): unknown {
  const isKey = typeof key === "string" || typeof key === "number";
  if (!isKey || typeof parent !== "object" || parent === null || !Object.hasOwn(parent, key)) {
    throw refusal("E_MALFORMED_FORM");
  }
  return (parent as Record<string, unknown>)[key];
}

/** The generated client's format: `$json` holds null for each file, and `$paths` says where each `$file` goes. */
function assemble({ $json, $paths = "[]", $file = [] }: PartsType, maxDepth: number): unknown {
  if (typeof $json !== "string" || typeof $paths !== "string") throw refusal("E_MALFORMED_FORM");
  const root = { payload: parseJson($json, maxDepth) };
  const paths = parseJson($paths, maxDepth);
  const files = [$file].flat();
  if (!Array.isArray(paths) || paths.length !== files.length) throw refusal("E_MALFORMED_FORM");
  for (const [index, path] of paths.entries()) {
    if (!Array.isArray(path) || typeof files[index] === "string") throw refusal("E_MALFORMED_FORM");
    const keys = ["payload", ...path];
    const key = keys.pop();
    const parent = keys.reduce(childOf, root);
    if (childOf(parent, key) !== null) throw refusal("E_MALFORMED_FORM");
    parent[key] = files[index];
  }
  return root.payload;
}

export function parseMultipart(
  bytes: Uint8Array,
  contentType: string,
  limits: LimitsType,
): { format: "json" | "form"; value: unknown } {
  const named = splitParts(bytes, contentType, limits.keys).filter(({ name }) => name);
  // The larger limit is for the content of files. All else, padding too, gets what JSON would get.
  let textSize = 0;
  const countText = (size: number): void => {
    textSize += size;
    if (textSize > limits.body) throw refusal("E_CONTENT_TOO_LARGE", { limit: limits.body });
  };
  const framing = named.reduce((size, { content }) => size - content.length, bytes.length);
  countText(Math.max(0, framing - Math.max(named.length, 1) * PART_FRAMING_BYTES));

  const parts: PartsType = Object.create(null);
  for (const part of named) {
    const { name = "", filename, content, type } = part;
    let text: string | undefined;
    const read = (): string => {
      if (text === undefined) countText(content.length);
      text ??= decodeText(content, type);
      return text;
    };
    const value = isFile(part) ? toFile(part) : read();
    addField(parts, name, value);
    if (typeof value === "string") continue;
    if (filename === undefined) offerText(value, { format: "text", read });
    else if (mediaKindOf(type) === "json") offerText(value, { format: "json", read });
  }
  return "$json" in parts
    ? { format: "json", value: assemble(parts, limits.depth) }
    : { format: "form", value: parts };
}
