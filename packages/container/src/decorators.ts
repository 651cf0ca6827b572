import { ContainerException } from "./container-exception.js";
import { explainImportCircle } from "./import-circle.js";
import { inject as recordToken } from "./tsyringe.js";
import type { ClassType, ScopeType, TokenType } from "./types.js";

type MarkType = { scope: ScopeType | undefined; standardDecorators: boolean };

const marks = new WeakMap<object, MarkType>();

// It only watches: the error still ends the process as it would have.
process.on("uncaughtExceptionMonitor", explainImportCircle);

export function markOf(target: object): MarkType | undefined {
  return marks.get(target);
}

export function checkScope(scope: ScopeType | undefined): void {
  if (scope === undefined || ["singleton", "transient", "request"].includes(scope)) return;
  throw new ContainerException(`Unknown scope "${scope}". Use "singleton", "transient" or "request".`);
}

/** Notes that a decorator ran on a class, so that missing metadata can be blamed on the compiler flags. */
export function markInjectable(
  target: object,
  decoratorArguments: readonly unknown[],
  scope?: ScopeType,
): void {
  marks.set(target, {
    scope: scope ?? marks.get(target)?.scope,
    // Only standard (TC39) decorators pass a context object.
    standardDecorators: decoratorArguments.some((argument) => typeof argument === "object"),
  });
}

/**
 * Lets a class have its constructor's dependencies injected. Without a scope it is a singleton, unless it
 * needs something request-scoped: then each request gets its own.
 *
 * @example
 * \@injectable()
 * class UserRepository {
 *   constructor(private sql: Database) {}
 * }
 */
export function injectable(
  options: { scope?: ScopeType } = {},
): (target: ClassType, ...rest: unknown[]) => void {
  if (typeof options !== "object") {
    throw new ContainerException('Write @injectable() or @injectable({ scope: "request" }).');
  }
  checkScope(options.scope);
  return (target, ...rest) => markInjectable(target, rest, options.scope);
}

/**
 * Names the token for a constructor parameter whose type is not a class.
 *
 * @example
 * constructor(\@inject("mailer") private mailer: IMailer) {}
 */
export function inject(
  token: TokenType,
): (target: object, key: string | symbol | undefined, index: number) => void {
  return recordToken(token as string);
}
