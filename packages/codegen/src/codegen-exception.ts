import { Exception } from "@bannock/exception";

/** Routes that no client can be generated for, as they are. */
export class CodegenException extends Exception {
  override name = "CodegenException";

  constructor(code: "E_NAME_CLASH" | "E_INVALID_PAGINATION", message: string) {
    super(message, { code, expose: false });
  }
}
