import { Exception } from "@bannock/exception";
import type { TokenType } from "./types.js";

/** A dependency cannot be injected. The message says why and how to fix it. */
export class ContainerException extends Exception {
  override name = "ContainerException";

  constructor(message: string) {
    super(message, { code: "E_INJECTION", expose: false });
  }
}

export function nameOf(token: TokenType): string {
  if (typeof token === "function") return token.name || "an anonymous class";
  return typeof token === "string" ? JSON.stringify(token) : String(token);
}
