import type { PermissionUserType } from "@bannock/permission";
import { failed } from "./attribute-test.js";
import { misused, unavailable } from "./exception.js";
import { namesUsed, type ParsedPolicyType } from "./policy.js";
import type { AttributesType } from "./stores/store.js";
import { TimedCache, within } from "./timed-cache.js";

export interface IAttributeProvider<Owner> {
  /** Seconds for which a value is kept, for each owner. 0 computes it for every request. */
  ttl: number;
  compute(owner: Owner): unknown;
}

/** Computed attributes, by scope and name. Each is given only what its value is cached by. */
export type AttributeProvidersType<User extends PermissionUserType = PermissionUserType> = {
  user?: Record<string, IAttributeProvider<User>>;
  /** Given the action's name. */
  action?: Record<string, IAttributeProvider<string>>;
  /** Given the subject's name. */
  resource?: Record<string, IAttributeProvider<string>>;
  environment?: Record<string, IAttributeProvider<undefined>>;
};

type ScopeType = keyof AttributeProvidersType;
type EntryType = {
  scope: string;
  name: string;
  provider: IAttributeProvider<unknown>;
  cache: TimedCache<unknown>;
};

/** Runs the providers that policies need, and keeps their values. */
export class Providers {
  readonly #entries: EntryType[];
  readonly #timeout: number;
  readonly #report: (error: unknown) => void;

  constructor(providers: AttributeProvidersType, timeout: number, report: (error: unknown) => void) {
    this.#timeout = timeout;
    this.#report = report;
    this.#entries = Object.entries(providers).flatMap(([scope, named]) => {
      if (!["user", "action", "resource", "environment"].includes(scope)) {
        throw misused(`Providers go under user, action, resource or environment, not "${scope}"`);
      }
      return Object.entries<IAttributeProvider<unknown>>(named ?? {}).map(([name, provider]) => {
        if (!(provider?.ttl >= 0) || typeof provider.compute !== "function") {
          throw misused(`The provider of ${scope}.${name} needs ttl (seconds) and compute`);
        }
        if (name.includes(".") || (scope === "user" && (name === "id" || name === "roles"))) {
          throw misused(`${scope}.${name} cannot be computed`);
        }
        return { scope, name, provider, cache: new TimedCache(provider.ttl) };
      });
    });
  }

  has(scope: ScopeType, name: string): boolean {
    return this.#entries.some((entry) => entry.scope === scope && entry.name === name);
  }

  /** The computed attributes of one owner, as far as `policies` use them. */
  async compute(
    scope: ScopeType,
    key: string,
    owner: unknown,
    policies: ParsedPolicyType[],
  ): Promise<AttributesType> {
    const entries = this.#entries.filter((entry) => entry.scope === scope);
    if (entries.length === 0) return {};
    const used = namesUsed(policies, scope);
    const values = entries
      .filter(({ name }) => used.has(name))
      .map(async ({ name, provider, cache }) => {
        try {
          return [name, await cache.get(key, () => within(this.#timeout, () => provider.compute(owner)))];
        } catch (error) {
          this.#report(unavailable(`The attribute ${scope}.${name} could not be computed`, error));
          return [name, failed];
        }
      });
    return Object.fromEntries(await Promise.all(values));
  }

  clear(): void {
    for (const { cache } of this.#entries) cache.clear();
  }
}
