import type { FetcherOptionsType, HeadersType } from "./types.js";

/** The fetcher's headers under the call's own. */
export async function headersOf(shared: FetcherOptionsType["headers"], own?: HeadersType): Promise<Headers> {
  const headers = new Headers();
  for (const given of [typeof shared === "function" ? await shared() : shared, own]) {
    const entries = given && Symbol.iterator in given ? given : Object.entries(given ?? {});
    for (const [name, value] of entries as Iterable<[string, string | null | undefined]>) {
      if (typeof value === "string") headers.set(name, value);
      else headers.delete(name);
    }
  }
  return headers;
}
