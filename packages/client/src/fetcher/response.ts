import type { ProblemType } from "@bannock/exception";
import { eventsOf } from "./events.js";
import { fromJson } from "./json.js";
import type { CallOptionsType, ResponseDataType } from "./types.js";

/** Gives any failure a problem's fields: an app's own format, a proxy's page, a success that cannot be read. */
export function failureOf(
  { ok, status, statusText, headers }: Response,
  body: unknown,
  problem = body,
): ResponseDataType {
  const given = problem as Partial<ProblemType> | null;
  const hasCode = typeof given?.code === "string";
  const fallbackCode = ok ? "E_INVALID_RESPONSE" : `E_HTTP_${status}`;
  const title = ok ? "The answer is not valid JSON" : statusText || `HTTP ${status}`;
  const error = {
    title,
    code: hasCode ? (given.code as string) : fallbackCode,
    detail: title,
    ...(hasCode && typeof given.detail === "string" && given),
    status,
    body,
  };
  return { success: false, status, error, headers };
}

export async function resultOf(
  response: Response,
  method: string,
  as: CallOptionsType["as"],
): Promise<ResponseDataType> {
  const { ok, status, headers, body } = response;
  // The answer to HEAD names the type of a body that it does not have.
  const type = (method !== "HEAD" && headers.get("content-type")) || "";
  const isJson = /^[^;]*[/+]json\s*(;|$)/i.test(type);
  let data: unknown;
  if (ok && as) data = await response[as]();
  else if (ok && body && /^text\/event-stream/i.test(type)) data = eventsOf(body);
  else if (ok && type && !isJson && !/^text\//i.test(type)) data = await response.blob();
  else {
    const text = await response.text();
    data = text && isJson ? fromJson(text) : text || (type && !isJson ? "" : null);
    if (data === undefined) return failureOf(response, text);
    if (!ok) return failureOf(response, data);
  }
  return { success: true, status, data, headers };
}
