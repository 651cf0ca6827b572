import { Exception } from "@bannock/exception";
import { parseJson, refusal } from "@bannock/http/internal";

export type MessageIdType = string | number | undefined;

/** A frame as the client meant it, or the `error` that answers it. */
export type IncomingType = { id?: MessageIdType; payload?: unknown; lang?: string; error?: Exception };

const MAX_ID_LENGTH = 128;

function isId(id: unknown): id is MessageIdType {
  return id === undefined || Number.isFinite(id) || (typeof id === "string" && id.length <= MAX_ID_LENGTH);
}

function unreadable(text: string, cause: unknown): IncomingType {
  if (!(cause instanceof Exception) || cause.code !== "E_TOO_DEEP") {
    return { error: refusal("E_MALFORMED_FRAME") };
  }
  // The frame was never parsed. Where it begins as our client writes it, its request can still be told.
  const id = /^\{"id":(\d{1,15}),"payload":/.exec(text)?.[1];
  return { id: id ? Number(id) : undefined, error: cause };
}

export function readFrame(frame: string | Uint8Array, maxDepth: number): IncomingType {
  if (typeof frame !== "string") return { error: refusal("E_MALFORMED_FRAME") };
  let value: unknown;
  try {
    value = parseJson(frame, maxDepth);
  } catch (cause) {
    return unreadable(frame, cause);
  }
  if (typeof value !== "object" || !value || !Object.hasOwn(value, "payload")) return { payload: value };
  const { id: given, payload, lang } = value as Record<string, unknown>;
  const id = given ?? undefined;
  if (!isId(id)) return { error: refusal("E_MALFORMED_FRAME") };
  return { id, payload, lang: typeof lang === "string" && /^[\w-]{1,64}$/.test(lang) ? lang : undefined };
}
