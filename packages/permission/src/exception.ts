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

/** Throws for a programmer's mistake, with the code `E_PERMISSION_<kind>`. */
export function fail(
  kind: "RULE" | "SUBJECT" | "TYPE_CLASH" | "NOT_BUILT" | "JSON" | "SQL" | "ROLE",
  message: string,
): never {
  throw new PermissionException(message, { code: `E_PERMISSION_${kind}` });
}
