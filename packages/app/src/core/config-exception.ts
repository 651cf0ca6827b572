import { Exception } from "@bannock/exception";

/** The app cannot start as configured. The message says how to fix it. */
export class ConfigException extends Exception {
  override name = "ConfigException";

  constructor(message: string, cause?: unknown) {
    super(message, { code: "E_CONFIG", expose: false, ...(cause !== undefined && { cause }) });
  }
}
