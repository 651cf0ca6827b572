import { isDeeperThan } from "@bannock/common/json-depth";
import { refusal } from "../refusals.js";

function withoutProtoKeys(key: string, value: unknown): unknown {
  return key === "__proto__" ? undefined : value;
}

/** `JSON.parse` for text from a client: bounded in depth, and with no `__proto__` key. */
export function parseJson(text: string, maxDepth: number): unknown {
  if (isDeeperThan(text, maxDepth)) throw refusal("E_TOO_DEEP", { limit: maxDepth });
  try {
    const mayNameProto = text.includes("__proto__") || text.includes("\\u00");
    return mayNameProto ? JSON.parse(text, withoutProtoKeys) : JSON.parse(text);
  } catch {
    throw refusal("E_MALFORMED_JSON");
  }
}
