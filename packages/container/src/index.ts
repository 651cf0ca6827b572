import { type IContainer, rootContainer } from "./container.js";

export type { IContainer } from "./container.js";
export { ContainerException } from "./container-exception.js";
export { inject, injectable } from "./decorators.js";
export type { ClassType, IResolver, ProviderType, ScopeType, TokenType } from "./types.js";

/**
 * The process's container. Every app injects from it.
 *
 * @example
 * container.register("mailer", { useClass: SmtpMailer });
 * const users = container.resolve(UserRepository);
 */
export const container: IContainer = rootContainer;
