import { Exception } from "@bannock/exception";

export type MigrationErrorCodeType =
  | "E_MIGRATION_OPTION"
  | "E_MIGRATION_FOLDER"
  | "E_MIGRATION_INVALID"
  | "E_MIGRATION_DUPLICATE"
  | "E_MIGRATION_CYCLE"
  | "E_MIGRATION_CONNECTION"
  | "E_MIGRATION_HISTORY"
  | "E_MIGRATION_LOCKED"
  | "E_MIGRATION_CHANGED"
  | "E_MIGRATION_IRREVERSIBLE"
  | "E_MIGRATION_FAILED"
  | "E_MIGRATION_UNFINISHED";

/** Why a run stopped. The message names the file and the cause, and says how to go on. */
export class MigrationException extends Exception {
  override name = "MigrationException";

  constructor(code: MigrationErrorCodeType, message: string, options: { cause?: unknown } = {}) {
    super(message, { ...options, code, expose: false });
  }
}

/** An error's message as a sentence, less the password of any URL in it. */
export function reasonOf(error: unknown): string {
  const { message = error } = Object(error) as { message?: unknown };
  const text = String(message)
    .trim()
    .replace(/(:\/\/[^\s:/@]*:)\S+@/g, "$1***@");
  return /[.?!]$/.test(text) ? text : `${text}.`;
}
