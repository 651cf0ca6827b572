import type { IRoles, PermissionUserType } from "@bannock/permission";
import type { PolicyEnvironmentType } from "./environment.js";
import type { AttributeProvidersType } from "./providers.js";
import type { IPolicyStore } from "./stores/store.js";

export type PoliciesOptionsType<User extends PermissionUserType = PermissionUserType> = {
  store: IPolicyStore;
  /** Gives `user.roles` its inherited roles. Defaults to `defaultRoles`. */
  roles?: IRoles;
  /** The role of a signed-in user who has none. */
  defaultRole?: string;
  providers?: AttributeProvidersType<User>;
  /** Seconds for which what was read from the store is used: the longest that a change takes to arrive. Defaults to 5. */
  maxAge?: number;
  /** Seconds to wait for the store or a provider. Defaults to 5. */
  timeout?: number;
  /** Where `environment.hour` and the like are read. Defaults to UTC. */
  timeZone?: string;
  /** Records each decision of `decide` and `decideMany` in the store. */
  audit?: boolean;
  /** Told of each failure that became a deny. Defaults to `console.error`. */
  onError?: (error: unknown) => void;
};

/** Who asks, and in what circumstances. */
export type PolicyRequestType<User extends PermissionUserType = PermissionUserType> = {
  /** Null for a guest. */
  user: User | null | undefined;
  environment?: PolicyEnvironmentType;
  /** Uses only the policies of this set, and those of none. By default, all. */
  set?: string;
};

/** A type's name or class, or one record: from `subject()`, or an instance. */
export type TargetType = string | object;

export type DecisionType = {
  /** Only `permit` lets through. */
  decision: "permit" | "deny" | "not_applicable";
  reason: string;
  /** The ids of the policies that matched, the deciding one first. */
  appliedPolicies: string[];
  /** Of the whole call. */
  processingTimeMs: number;
};
