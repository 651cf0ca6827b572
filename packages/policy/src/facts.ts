import { defaultRoles, ERole, type IRoles, type PermissionUserType } from "@bannock/permission";
import { listHeldRoles } from "@bannock/permission/internal";
import { readField } from "./attribute-test.js";
import { type FactsType, uses } from "./compile.js";
import { environmentReader } from "./environment.js";
import { invalid, misused, unavailable } from "./exception.js";
import { isStorableName } from "./owner.js";
import { namesUsed, type ParsedPolicyType } from "./policy.js";
import { Providers } from "./providers.js";
import { loadSnapshot, type SnapshotType } from "./snapshot.js";
import type { AttributesType, IPolicyStore } from "./stores/store.js";
import { TimedCache, within } from "./timed-cache.js";
import type { PoliciesOptionsType, PolicyRequestType } from "./types.js";

/** Gathers policies and attributes from the store and the providers, through their caches. */
export class FactFinder {
  readonly providers: Providers;
  readonly #store: IPolicyStore;
  readonly #roles: IRoles;
  readonly #defaultRole: string | undefined;
  readonly #timeout: number;
  readonly #snapshots: TimedCache<SnapshotType>;
  readonly #users: TimedCache<AttributesType>;
  readonly #readEnvironment: ReturnType<typeof environmentReader>;
  readonly #report: (error: unknown) => void;
  #reportedFlaws = new Set<string>();

  constructor(options: PoliciesOptionsType, report: (error: unknown) => void) {
    const { store, roles, defaultRole, maxAge = 5, timeout = 5, timeZone = "UTC", providers = {} } = options;
    if (!(maxAge >= 0) || !(timeout > 0 && timeout <= 3600)) {
      throw misused("maxAge is 0 or more seconds, and timeout is more than 0 and at most 3600");
    }
    if (roles && defaultRole !== undefined && !roles.has(defaultRole)) {
      throw misused(`The default role "${defaultRole}" is not among the roles`);
    }
    this.providers = new Providers(providers, timeout, report);
    this.#store = store;
    this.#report = report;
    this.#roles = roles ?? defaultRoles;
    this.#defaultRole = defaultRole;
    this.#timeout = timeout;
    this.#snapshots = new TimedCache(maxAge);
    this.#users = new TimedCache(maxAge);
    this.#readEnvironment = environmentReader(timeZone);
  }

  /** Calls the store, with the time limit, and turns any failure into a 503. */
  async reach<Value>(work: () => Promise<Value>): Promise<Value> {
    try {
      return await within(this.#timeout, work);
    } catch (error) {
      throw unavailable("The policy store cannot be used", error);
    }
  }

  snapshot(): Promise<SnapshotType> {
    return this.#snapshots.get("", async () => {
      const snapshot = await this.reach(() => loadSnapshot(this.#store));
      this.#reportFlaws(snapshot.policies);
      return snapshot;
    });
  }

  /** Tells of each flaw once, not at every reading of the store. */
  #reportFlaws(policies: ParsedPolicyType[]): void {
    const errors = policies.flatMap(({ id, flaws }) =>
      flaws.map(({ at, cause }) => invalid(at, cause, `stored policy "${id}", which fails closed,`)),
    );
    for (const error of errors) {
      if (!this.#reportedFlaws.has(error.message)) this.#report(error);
    }
    this.#reportedFlaws = new Set(errors.map(({ message }) => message));
  }

  forgetStored(): void {
    this.#snapshots.clear();
    this.#users.clear();
  }

  async factsFor(
    request: PolicyRequestType,
    snapshot: SnapshotType,
    policies: ParsedPolicyType[],
  ): Promise<FactsType> {
    const isUsed = (scope: string): boolean => policies.some((policy) => uses(policy, scope));
    const byName = async (scope: "action" | "resource"): Promise<(name: string) => AttributesType> => {
      const names = policies
        .filter((policy) => uses(policy, scope))
        .flatMap((policy) => (scope === "action" ? policy.actions : policy.subjects));
      const entries = [...new Set(names)].map(
        async (name) => [name, await this.providers.compute(scope, name, name, policies)] as const,
      );
      const computed = new Map(await Promise.all(entries));
      return (name) => ({ ...snapshot[scope].get(name), ...computed.get(name), name });
    };
    const [user, action, resource, computed] = await Promise.all([
      isUsed("user") ? this.#attributesOf(request.user, snapshot, policies) : {},
      byName("action"),
      byName("resource"),
      this.providers.compute("environment", "", undefined, policies),
    ]);
    const environment = isUsed("environment")
      ? { ...this.#readEnvironment(request.environment ?? {}), ...computed }
      : {};
    return { user, environment, action, resource, records: (name) => snapshot.records.get(name) ?? [] };
  }

  async #attributesOf(
    user: PermissionUserType | null | undefined,
    snapshot: SnapshotType,
    policies: ParsedPolicyType[],
  ): Promise<AttributesType> {
    const ofRoles = (held: string[]): { roles: string[]; inherited: AttributesType } => {
      const roles = [...new Set([...this.#roles.rolesOf(held), ...held])];
      return {
        roles,
        inherited: Object.assign({}, ...roles.toReversed().map((role) => snapshot.role.get(role))),
      };
    };
    if (!user) {
      const { roles, inherited } = ofRoles([ERole.GUEST]);
      return { ...inherited, roles };
    }
    const name = String(user.id);
    const [stored, computed] = await Promise.all([
      this.#storedFor(name),
      this.providers.compute("user", name, user, policies),
    ]);
    const held = [listHeldRoles(user), stored.roles].flat().filter((role) => typeof role === "string");
    const { roles, inherited } = ofRoles(held.length === 0 && this.#defaultRole ? [this.#defaultRole] : held);
    // By name, since a copy would lose an instance's getters.
    const fields = [...namesUsed(policies, "user")].map((key) => [key, readField(user, key)]);
    const own = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
    return { ...inherited, ...own, ...stored, ...computed, id: user.id, roles };
  }

  async #storedFor(name: string): Promise<AttributesType> {
    if (!isStorableName(name)) return {};
    const load = async (): Promise<AttributesType> =>
      (await this.#store.getAttributes({ kind: "user", name })) ?? {};
    return this.#users.get(name, () => this.reach(load));
  }
}
