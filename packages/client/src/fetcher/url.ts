import { encodeParameter, encodeQueries, parameterFault } from "@bannock/common/url";
import type { EndpointType, InputType } from "./types.js";

/** The URL, or the reason why there is none. */
export function urlOf(
  baseURL: string | URL | undefined,
  { path, exact }: Omit<EndpointType, "method">,
  { params, queries }: InputType,
): string | { code: "E_ROUTE_PARAMETER"; detail: string } {
  let detail: string | undefined;
  const filled = path.replace(/(?<=\/)(?::(\w+)(?=[/?]|$)|\*$)/g, (_, name = "*") => {
    const encoded = encodeParameter(name, (params as Record<string, unknown> | undefined)?.[name]);
    if (encoded === undefined) detail = `The parameter "${name}" ${parameterFault}.`;
    return encoded ?? "";
  });
  if (detail) return { code: "E_ROUTE_PARAMETER", detail };
  // Joined as text, so that no path takes the fetcher's headers to another host.
  const url = baseURL ? `${`${baseURL}`.replace(/\/$/, "")}/${filled.replace(/^\/+/, "")}` : filled;
  const search = encodeQueries(queries ?? {}, exact);
  return search ? url + (url.includes("?") ? "&" : "?") + search : url;
}
