import { Exception } from "@bannock/exception";
import { printError } from "./output.js";

/** What the user can put right: one of the kit's own errors, or the system refusing a file or a port. */
function isMistake(error: unknown): error is Error {
  return error instanceof Exception || (error instanceof Error && "syscall" in error);
}

export function reportError(error: unknown): void {
  printError(isMistake(error) && !process.env.BANNOCK_DEBUG ? error.message : Bun.inspect(error));
}
