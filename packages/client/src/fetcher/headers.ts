import { toText } from "@bannock/common/url";
import type { FetcherOptionsType } from "./types.js";

/** The fetcher's headers, under each of `layers` in turn. */
export async function headersOf(
  shared: FetcherOptionsType["headers"],
  ...layers: (object | undefined)[]
): Promise<Headers> {
  const headers = new Headers();
  for (const given of [typeof shared === "function" ? await shared() : shared, ...layers]) {
    const entries = given && Symbol.iterator in given ? given : Object.entries(given ?? {});
    for (const [name, value] of entries as Iterable<[string, unknown]>) {
      if (value === undefined || value === null) headers.delete(name);
      else headers.set(name, [value].flat().map(toText).join(", "));
    }
  }
  return headers;
}
