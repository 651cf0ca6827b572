import type { LimitsType } from "../limits.js";
import { refusal } from "../refusals.js";
import type { ParsedBodyType } from "./body.js";
import { addField, type FieldsType } from "./fields.js";
import { parseJson } from "./json.js";

type PartsType = FieldsType<string | File>;

/** Counted on the bytes, so that half a million tiny parts are refused before they are parsed. */
function checkPartCount(bytes: Uint8Array, contentType: string, limit: number): void {
  const boundary = /boundary="?([^";]+)/i.exec(contentType)?.[1]?.trim();
  if (!boundary) throw refusal("E_MALFORMED_FORM");
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const delimiter = `\r\n--${boundary}`;
  let parts = 0;
  for (let at = buffer.indexOf(delimiter); at !== -1; at = buffer.indexOf(delimiter, at + 1)) {
    if (++parts > limit) throw refusal("E_TOO_MANY_KEYS", { limit });
  }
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

export async function parseMultipart(
  bytes: Uint8Array,
  contentType: string,
  limits: LimitsType,
): Promise<ParsedBodyType> {
  checkPartCount(bytes, contentType, limits.keys);
  const form = await new Response(bytes as Uint8Array<ArrayBuffer>, {
    headers: { "content-type": contentType },
  })
    .formData()
    .catch(() => {
      throw refusal("E_MALFORMED_FORM");
    });
  const parts: PartsType = Object.create(null);
  let textSize = 0;
  form.forEach((value, name) => {
    if (typeof value === "string") textSize += Buffer.byteLength(value);
    addField(parts, name, value as string | File);
  });
  // The larger limit is for files. Text gets what it would get as JSON.
  if (textSize > limits.body) throw refusal("E_CONTENT_TOO_LARGE", { limit: limits.body });
  return "$json" in parts
    ? { format: "json", value: assemble(parts, limits.depth) }
    : { format: "form", value: parts };
}
