import { toJson } from "@bannock/common/url";

/**
 * JSON text, or a multipart form if the payload holds files. There `$json` is the payload with null for each
 * file, and `$paths` says where each `$file` part belongs.
 */
export function bodyOf(payload: unknown): string | FormData | URLSearchParams | undefined {
  if (payload instanceof FormData || payload instanceof URLSearchParams) return payload;
  const form = new FormData();
  const paths: string[][] = [];
  const pathTo = new Map<unknown, string[]>();
  const json = JSON.stringify(payload, function (key, value) {
    if (typeof value !== "object") return typeof value === "bigint" ? `${value}` : value;
    const path = pathTo.get(this)?.concat(key) ?? [];
    pathTo.set(value, path);
    if (!(value instanceof Blob)) return value;
    paths.push(path);
    // A part with no file name would be read as text.
    form.append("$file", value, (value as File).name || "blob");
    return null;
  });
  if (paths.length === 0) return json;
  form.append("$json", json);
  form.append("$paths", toJson(paths));
  return form;
}
