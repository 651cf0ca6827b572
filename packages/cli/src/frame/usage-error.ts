import { Exception } from "@bannock/exception";

/** A mistake in how the command was called. */
export class UsageError extends Exception {
  override name = "UsageError";

  constructor(message: string) {
    super(message, { code: "E_USAGE", expose: false });
  }
}
