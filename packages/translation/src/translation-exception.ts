import { Exception, type ExceptionOptionsType } from "@bannock/exception";

/** A missing key (status 404), or a fault in a catalogue or its set-up (status 500, kept from clients). */
export class TranslationException extends Exception {
  override name = "TranslationException";

  constructor(message: string, options: ExceptionOptionsType = {}) {
    super(message, { status: 404, code: "E_TRANSLATION_NOT_FOUND", ...options });
  }
}

/** The error for a mistake by the programmer or the translator. `cause` is added to the message. */
export function fault(code: string, message: string, cause?: unknown): TranslationException {
  const options = { status: 500, code, expose: false };
  if (cause === undefined) return new TranslationException(message, options);
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new TranslationException(`${message}: ${reason}`, { ...options, cause });
}
