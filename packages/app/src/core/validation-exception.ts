import { Exception, type IssueType } from "@bannock/exception";
import { refusals } from "@bannock/http/internal";
import type { FailureType } from "@bannock/validation/internal";

export type LocatedFailureType = FailureType & { in: IssueType["in"] };

/** A 422. `failures` keeps what is needed to write each issue in another language. */
export class ValidationException extends Exception {
  override name = "ValidationException";
  readonly failures: readonly LocatedFailureType[];

  constructor(failures: readonly LocatedFailureType[]) {
    const [status, message] = refusals.E_VALIDATION;
    const issues = failures.map(({ in: part, path, code, message }) => ({ in: part, path, code, message }));
    super(message, { status, code: "E_VALIDATION", issues });
    this.failures = failures;
  }
}
