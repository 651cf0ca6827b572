import type { LimitsType } from "../limits.js";
import { refusal } from "../refusals.js";
import type { ParsedBodyType } from "./body.js";
import { addField, type FieldsType } from "./fields.js";
import { parseJson } from "./json.js";

type PartsType = FieldsType<string | File>;

/** How much of a part is searched for its `Content-Type`. */
const MAX_HEAD_BYTES = 4096;

/** Each part's bytes. Half a million tiny parts are refused here, before they are parsed. */
function splitParts(bytes: Uint8Array, contentType: string, limit: number): Buffer[] {
  const boundary = /boundary="?([^";]+)/i.exec(contentType)?.[1]?.trim();
  if (!boundary) throw refusal("E_MALFORMED_FORM");
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const delimiter = `\r\n--${boundary}`;
  const parts: Buffer[] = [];
  let start = Math.max(0, buffer.indexOf(`--${boundary}`));
  for (let at = buffer.indexOf(delimiter, start); at !== -1; at = buffer.indexOf(delimiter, at + 1)) {
    if (parts.push(buffer.subarray(start, at)) > limit) throw refusal("E_TOO_MANY_KEYS", { limit });
    start = at;
  }
  return parts;
}

/** Bun guesses a file's type from its name, and ignores the one that the client declared. */
function withDeclaredType(file: File, part: Buffer | undefined): File {
  const head = part?.toString("latin1", 0, MAX_HEAD_BYTES).split("\r\n\r\n", 1)[0] ?? "";
  const type = /\r\ncontent-type:([ -~]+)/i.exec(head)?.[1]?.trim().toLowerCase();
  if (!type || !file.name) return file;
  // Bun's `File` adds a charset to text types, which would fail a schema that lists exact ones.
  return Object.defineProperty(new File([file], file.name, { type }), "type", { value: type });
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
  const rawParts = splitParts(bytes, contentType, limits.keys);
  const form = await new Response(bytes as Uint8Array<ArrayBuffer>, {
    headers: { "content-type": contentType },
  })
    .formData()
    .catch(() => {
      throw refusal("E_MALFORMED_FORM");
    });
  const parts: PartsType = Object.create(null);
  let textSize = 0;
  const entries = [...form] as [name: string, value: string | File][];
  // Bun skips a part without a name, and then the two lists no longer line up.
  const sources = entries.length === rawParts.length ? rawParts : [];
  for (const [index, [name, value]] of entries.entries()) {
    if (typeof value === "string") textSize += Buffer.byteLength(value);
    addField(parts, name, typeof value === "string" ? value : withDeclaredType(value, sources[index]));
  }
  // The larger limit is for files. Text gets what it would get as JSON.
  if (textSize > limits.body) throw refusal("E_CONTENT_TOO_LARGE", { limit: limits.body });
  return "$json" in parts
    ? { format: "json", value: assemble(parts, limits.depth) }
    : { format: "form", value: parts };
}
