// What an app has registered in tsyringe's own container. It is planned like our registrations, not resolved by
// tsyringe, so that it can depend on ours and is held to the same rules on requests and permissions.
import { container, Lifecycle } from "./tsyringe.js";
import type { ClassType, HolderType, RegistrationType, TokenType } from "./types.js";

type ForeignType = HolderType & {
  provider: {
    useValue?: unknown;
    useClass?: ClassType;
    useToken?: TokenType;
    useFactory?: (from: typeof container) => unknown;
  };
  options: { lifecycle: Lifecycle };
};

/** tsyringe has no public way to read a registration without resolving it. */
const registry = container as unknown as { getRegistration(token: TokenType): ForeignType | null };

const translated = new WeakMap<ForeignType, RegistrationType>();

function translate(token: TokenType, foreign: ForeignType): RegistrationType {
  const { provider, options } = foreign;
  const isKept = options.lifecycle === Lifecycle.Singleton || options.lifecycle === Lifecycle.ContainerScoped;
  const scope = isKept ? "singleton" : "transient";
  if ("useValue" in provider) return { useValue: provider.useValue };
  // The instance is kept where tsyringe keeps it, so that both containers give the same one.
  if (typeof provider.useClass === "function") return { useClass: provider.useClass, scope, holder: foreign };
  if (provider.useToken) return { useToken: provider.useToken, scope };
  return { useFactory: () => container.resolve(token as string), scope: "transient" };
}

export function findForeignRegistration(token: TokenType): RegistrationType | undefined {
  // `delay(() => Class)` is an object, which only tsyringe can read.
  if (typeof token === "object") return { useFactory: () => container.resolve(token), scope: "transient" };
  const foreign = registry.getRegistration(token);
  if (!foreign) return undefined;
  const registration = translated.get(foreign) ?? translate(token, foreign);
  translated.set(foreign, registration);
  return registration;
}

/** For `@injectAll`: only tsyringe keeps several registrations for one token. */
export function resolveAllForeign(token: TokenType, isOptional: boolean): unknown[] {
  if (isOptional && !container.isRegistered(token as string, true)) return [];
  return container.resolveAll(token as string);
}
