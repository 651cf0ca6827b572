import {
  answerConditions,
  bodyReply,
  type Context,
  mergeHeaders,
  Reply,
  readUpTo,
} from "@bannock/http/internal";
import { JSON_TYPE, jsonText } from "../../core/responder.js";
import { isJson } from "../../core/response-schema.js";
import type { OutcomeType } from "../../core/step.js";
import type { EntryType } from "./store.js";

const MAX_BODY_LENGTH = 1024 * 1024;

async function contentOf(outcome: OutcomeType): Promise<{ body: string; headers: Headers } | undefined> {
  if (outcome instanceof Reply) {
    if (outcome.kind === "json") {
      return { body: jsonText(outcome.data), headers: new Headers({ "content-type": JSON_TYPE }) };
    }
    return typeof outcome.data === "string"
      ? { body: outcome.data, headers: new Headers(outcome.headers) }
      : undefined;
  }
  const stream = isJson(outcome) && !outcome.headers.has("content-encoding") && outcome.clone().body;
  const bytes = stream && (await readUpTo(stream, MAX_BODY_LENGTH));
  return bytes ? { body: new TextDecoder().decode(bytes), headers: new Headers(outcome.headers) } : undefined;
}

/** The entry for a handler's outcome and the headers it added, or undefined if it must not be kept. */
export async function entryOf(
  outcome: OutcomeType,
  added: Headers | undefined,
): Promise<EntryType | undefined> {
  const content = outcome.status === 200 ? await contentOf(outcome) : undefined;
  if (!content || content.body.length > MAX_BODY_LENGTH) return undefined;
  const { body, headers } = content;
  if (added) mergeHeaders(headers, added);
  // A handler that sets Vary depends on a request header that the key does not hold.
  if (
    headers.has("set-cookie") ||
    headers.has("vary") ||
    /no-store/i.test(headers.get("cache-control") ?? "")
  ) {
    return undefined;
  }
  const defaults = { etag: `"${Bun.hash(body).toString(36)}"`, "cache-control": "private, no-cache" };
  return { body, headers: { ...defaults, ...Object.fromEntries(headers) } };
}

export function replyFrom({ body, headers }: EntryType, context: Context): Reply {
  return answerConditions(context, headers) ?? bodyReply(200, body, headers);
}
