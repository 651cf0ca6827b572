import { refusal } from "../refusals.js";

const QUOTE = 34;
const BACKSLASH = 92;

/** Counts brackets before parsing, so that deep input never reaches code that recurses. */
function isDeeperThan(text: string, limit: number): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (inString) {
      if (code === BACKSLASH) index++;
      else if (code === QUOTE) inString = false;
    } else if (code === QUOTE) inString = true;
    else if (code === 91 || code === 123) {
      if (++depth > limit) return true;
    } else if (code === 93 || code === 125) depth--;
  }
  return false;
}

function withoutProtoKeys(key: string, value: unknown): unknown {
  return key === "__proto__" ? undefined : value;
}

/** `JSON.parse` for text from a client: bounded in depth, and with no `__proto__` key. */
export function parseJson(text: string, maxDepth: number): unknown {
  // Valid JSON needs two characters a level, so short text cannot be too deep.
  if (text.length > maxDepth * 2 && isDeeperThan(text, maxDepth)) {
    throw refusal("E_TOO_DEEP", { limit: maxDepth });
  }
  try {
    const mayNameProto = text.includes("__proto__") || text.includes("\\u00");
    return mayNameProto ? JSON.parse(text, withoutProtoKeys) : JSON.parse(text);
  } catch {
    throw refusal("E_MALFORMED_JSON");
  }
}
