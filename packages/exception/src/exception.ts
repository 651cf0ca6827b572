import type { IssueType, ProblemType } from "./problem.js";
import { codeOf, titleOf } from "./status.js";

export type ExceptionOptionsType = {
  /** 400 to 599. Defaults to 500. */
  status?: number;
  /** Stable, for programs to match on. Defaults to the status's own, such as `E_NOT_FOUND`. */
  code?: string;
  /** Sent to the client beside the message. */
  data?: object;
  issues?: IssueType[];
  /** Logged, never sent. */
  cause?: unknown;
  /** `false` keeps the message and data from clients, outside `local` and `development`. */
  expose?: boolean;
};

/**
 * An error with an HTTP status and a stable code. Thrown from a controller, it becomes the response.
 *
 * @example
 * throw new Exception("That name is taken", { status: 409, code: "E_TAKEN" });
 */
export class Exception extends Error {
  override name = "Exception";
  readonly status: number;
  readonly code: string;
  readonly data: Record<string, unknown> | undefined;
  readonly issues: IssueType[] | undefined;
  readonly expose: boolean;

  constructor(message: string, options: ExceptionOptionsType = {}) {
    super(message, "cause" in options ? { cause: options.cause } : undefined);
    const { status = 500 } = options;
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`An exception's status must be from 400 to 599, not ${status}`, { cause: this });
    }
    this.status = status;
    this.code = options.code ?? codeOf(status);
    this.data = options.data as Record<string, unknown> | undefined;
    this.issues = options.issues;
    this.expose = options.expose ?? true;
  }

  toProblem(): ProblemType {
    const { status, code, data, issues } = this;
    return {
      title: titleOf(status),
      status,
      code,
      detail: this.message,
      ...(data && { data }),
      ...(issues && { issues }),
    };
  }
}
