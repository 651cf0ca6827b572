import { hidePasswords } from "@bannock/common/passwords";
import { Exception } from "@bannock/exception";
import { SQL } from "bun";

export type MigrationErrorCodeType =
  | "E_MIGRATION_OPTION"
  | "E_MIGRATION_FOLDER"
  | "E_MIGRATION_INVALID"
  | "E_MIGRATION_DUPLICATE"
  | "E_MIGRATION_CYCLE"
  | "E_MIGRATION_CONNECTION"
  | "E_MIGRATION_HISTORY"
  | "E_MIGRATION_OTHER_HISTORY"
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

function toSentence(message: unknown): string {
  const text = String(message).trim();
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

/** Not null, check and a view's check: their detail is the whole failing row, which may hold secrets. */
const ROW_VIOLATIONS = ["23502", "23514", "44000"];

/** PostgreSQL keeps the cause, such as which key is duplicated, apart from its message. */
function listNotes(error: unknown): string[] {
  if (!(error instanceof SQL.PostgresError) || ROW_VIOLATIONS.includes(error.errno ?? "")) return [];
  return [error.detail, error.hint].flatMap((note) => note?.replaceAll("\n", "; ") || []);
}

/** An error's message as sentences, less the password of any URL in it. */
export function describeError(error: unknown): string {
  const { message = error } = Object(error) as { message?: unknown };
  return hidePasswords([message, ...listNotes(error)].map(toSentence).join(" "));
}
