import { fault, type TranslationException } from "../translation-exception.js";
import type { WarnType } from "./missing.js";

/**
 * What a message that cannot be parsed or written does. `"fallback"` passes over it, after one warning in the
 * console. A function passes over it too, and gets the report in place of the console.
 */
export type OnInvalidType = "throw" | "fallback" | ReportInvalidType;

/** `locale` names the catalogue that holds the message. */
export type ReportInvalidType = (error: TranslationException, key: string, locale: string) => void;

/** Gives nothing if an invalid message is to throw. */
export function createInvalidReporter(
  onInvalid: OnInvalidType,
  warn: WarnType,
): ReportInvalidType | undefined {
  if (typeof onInvalid === "function") return onInvalid;
  if (onInvalid === "throw") return undefined;
  if (onInvalid !== "fallback") throw fault("E_TRANSLATION_OPTIONS", `Unknown onInvalid '${onInvalid}'`);
  // Quoted, so that a translator's text stays on one line of the log.
  return (error, _key, locale) =>
    warn(`Passing over a message in ${locale}: ${JSON.stringify(error.message)}`);
}
