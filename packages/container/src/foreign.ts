// What an app has registered in tsyringe's own container. It is planned like our registrations, not resolved by
// tsyringe, so that it can depend on ours and is held to the same rules on requests and permissions.
import { nameOf } from "./container-exception.js";
import { checkFactoryResult, findPermissions } from "./permissions.js";
import { container, Lifecycle } from "./tsyringe.js";
import type { ClassType, HolderType, PlanType, RegistrationType, TokenType } from "./types.js";

type ForeignType = HolderType & {
  provider: {
    useValue?: unknown;
    useClass?: ClassType;
    useToken?: TokenType;
  };
  options: { lifecycle: Lifecycle };
};

/** tsyringe has no public way to read a registration without resolving it. */
const registry = container as unknown as { getRegistration(token: TokenType): ForeignType | null };

const translated = new WeakMap<ForeignType, RegistrationType>();

/** What tsyringe injects by itself cannot be watched, so what it gives is searched for permissions. */
function planByTsyringe(token: TokenType, resolve: () => unknown): PlanType {
  return {
    needsRequest: false,
    create: (request) => {
      const value = resolve();
      for (const permission of findPermissions(value)) checkFactoryResult(permission, request, nameOf(token));
      return value;
    },
  };
}

function translate(token: TokenType, foreign: ForeignType): RegistrationType {
  const { provider, options } = foreign;
  const isKept = options.lifecycle === Lifecycle.Singleton || options.lifecycle === Lifecycle.ContainerScoped;
  const scope = isKept ? "singleton" : "transient";
  if ("useValue" in provider) return { useValue: provider.useValue };
  // The instance is kept where tsyringe keeps it, so that both containers give the same one.
  if (typeof provider.useClass === "function") return { useClass: provider.useClass, scope, holder: foreign };
  if (provider.useToken) return { useToken: provider.useToken, scope };
  return { usePlan: planByTsyringe(token, () => container.resolve(token as string)) };
}

export function findForeignRegistration(token: TokenType): RegistrationType | undefined {
  const foreign = registry.getRegistration(token);
  if (!foreign) return undefined;
  const registration = translated.get(foreign) ?? translate(token, foreign);
  translated.set(foreign, registration);
  return registration;
}

/** For `@injectAll`: only tsyringe keeps several registrations for one token. */
export function planAllForeign(token: TokenType, isOptional: boolean): PlanType {
  return planByTsyringe(token, () => {
    if (isOptional && !container.isRegistered(token as string, true)) return [];
    return container.resolveAll(token as string);
  });
}

/** What `delay(() => Class)` gives: a token whose instance is made on first use. */
type DelayedType = { createProxy(create: (target: ClassType) => unknown): unknown };

export function isDelayed(token: unknown): token is DelayedType {
  return typeof token === "object" && token !== null && "createProxy" in token;
}
