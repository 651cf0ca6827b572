import { Exception } from "@bannock/exception";

/** A malformed policy or attribute (422), or policies that cannot be read (503). */
export class PolicyException extends Exception {
  override name = "PolicyException";
}

/** `path` is keys and indexes joined by dots, or empty for the whole. */
export function invalid(path: string, cause: string, what = "policy"): PolicyException {
  return new PolicyException(`Invalid ${what}${path && ` at ${path}`}: ${cause}`, {
    status: 422,
    code: "E_POLICY_INVALID",
    data: { path, cause },
  });
}

export function misused(message: string): PolicyException {
  return new PolicyException(message, { code: "E_POLICY_USAGE", expose: false });
}

export function unavailable(what: string, cause: unknown): PolicyException {
  const detail = cause instanceof Error ? cause.message : String(cause);
  return new PolicyException(`${what}: ${detail}`, {
    status: 503,
    code: "E_POLICY_UNAVAILABLE",
    cause,
    expose: false,
  });
}
