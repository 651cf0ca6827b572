import { memoize } from "../memoize.js";
import { fault, TranslationException } from "../translation-exception.js";

/**
 * What a missing key gives: an error, the key, empty text, the key after one warning in the console, or a
 * function's result.
 */
export type OnMissingType = "throw" | "key" | "empty" | "warn" | ((key: string, locale: string) => string);

export type WarnType = (message: string) => unknown;

/** Gives a function that logs each message once. */
export function createWarn(): WarnType {
  return memoize(1000, (message: string) => {
    console.warn(message);
    return true;
  });
}

export function missing(key: string, locale: string, onMissing: OnMissingType, warn: WarnType): string {
  if (typeof onMissing === "function") return onMissing(key, locale);
  if (onMissing === "empty") return "";
  if (onMissing === "throw") {
    throw new TranslationException(`Translation key '${key}' not found`, { data: { key } });
  }
  if (onMissing === "warn") {
    // A key may hold users' text, which must stay on one short line of the log.
    warn(`Translation key '${JSON.stringify(`${key}`.slice(0, 200)).slice(1, -1)}' not found for ${locale}`);
  } else if (onMissing !== "key") {
    throw fault("E_TRANSLATION_OPTIONS", `Unknown onMissing '${onMissing}'`);
  }
  return key;
}
