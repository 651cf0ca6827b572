import { Exception, type ExceptionOptionsType } from "@bannock/exception";

/**
 * A refusal (403), or a rule or question that cannot be decided (500, hidden from clients).
 *
 * @example
 * if (error instanceof PermissionException && error.status === 403) showMessage(error.message);
 */
export class PermissionException extends Exception {
  override name = "PermissionException";

  constructor(message: string, options: ExceptionOptionsType = {}) {
    super(message, { expose: options.status === 403, ...options });
  }
}

type MistakeCodeType =
  | "E_PERMISSION_RULE"
  | "E_PERMISSION_SUBJECT"
  | "E_PERMISSION_TYPE_CLASH"
  | "E_PERMISSION_NOT_BUILT"
  | "E_PERMISSION_SHARED"
  | "E_PERMISSION_JSON"
  | "E_PERMISSION_SQL"
  | "E_PERMISSION_ROLE";

/** A programmer's mistake: a 500 whose message clients do not see. */
export function mistake(code: MistakeCodeType, message: string): PermissionException {
  return new PermissionException(message, { code });
}
