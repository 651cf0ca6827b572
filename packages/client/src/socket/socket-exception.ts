import { Exception, type ProblemType } from "@bannock/exception";

/** An error frame, with the problem's `status`, `code`, `data` and `issues`; or a failure of the link. */
export class SocketException extends Exception {
  override name = "SocketException";

  constructor(problem: Omit<ProblemType, "title"> & { cause?: unknown }) {
    super(problem.detail, problem);
  }
}

export function createLinkFailure(
  code: `E_SOCKET_${string}`,
  detail: string,
  cause?: unknown,
): SocketException {
  return new SocketException({ status: 503, code, detail, cause });
}
