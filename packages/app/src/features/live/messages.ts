import type { LiveMessageType, WatchMessageType } from "@bannock/common/live";
import { isPlainObject } from "@bannock/common/objects";
import { Exception } from "@bannock/exception";

/** As much as Bun takes for the head of a request. */
const MAX_WATCH_LENGTH = 16 * 1024;

function isTexts(value: unknown): value is Record<string, string> {
  return isPlainObject(value) && Object.values(value).every((text) => typeof text === "string");
}

function isHeaders(value: unknown): boolean {
  return isTexts(value) && Object.values(value).every((text) => /^[\t\x20-\x7e\x80-\xff]*$/.test(text));
}

function isWatch(message: Record<string, unknown>): message is WatchMessageType {
  const { watch, route, params = {}, query = "", headers = {} } = message;
  const isNamed = Number.isSafeInteger(watch) && typeof route === "string";
  return isNamed && isTexts(params) && typeof query === "string" && isHeaders(headers);
}

/** Checks the payload of a frame. */
export function readMessage(payload: unknown): LiveMessageType {
  if (isPlainObject(payload) && Number.isSafeInteger(payload.unwatch)) {
    return { unwatch: payload.unwatch as number };
  }
  if (!isPlainObject(payload) || !isWatch(payload)) {
    throw new Exception(
      "A live frame's payload is { watch, route, params?, query?, headers? } or { unwatch }.",
      {
        status: 400,
        code: "E_MALFORMED_FRAME",
      },
    );
  }
  const { watch, route, params, query, headers } = payload;
  const message = { watch, route, params, query, headers };
  if (JSON.stringify(message).length <= MAX_WATCH_LENGTH) return message;
  throw new Exception(`A watch may have ${MAX_WATCH_LENGTH} characters.`, {
    status: 413,
    code: "E_CONTENT_TOO_LARGE",
    data: { limit: MAX_WATCH_LENGTH },
  });
}
