import { isObject } from "@bannock/common/objects";
import { isOpaque, readSpelledList } from "../conditions/reading.js";
import { mistake } from "../exception.js";

/** The roles of an app that defines none. Each inherits the one before it. */
// biome-ignore lint/suspicious/noTsIgnore: the error exists only under a user's settings
// @ts-ignore: `erasableSyntaxOnly` is meant for an app's own code, but also reaches source installed from git.
export enum ERole {
  GUEST = "ROLE_GUEST",
  USER = "ROLE_USER",
  MODERATOR = "ROLE_MODERATOR",
  ADMIN = "ROLE_ADMIN",
  SUPER_ADMIN = "ROLE_SUPER_ADMIN",
}

/** A user as rules see one. Extend it with the app's own fields. */
export interface IUser {
  id: string | number;
  role?: string | null;
  roles?: readonly string[] | null;
}

/** As an alias, unlike an interface, it fits `Record<string, unknown>`. */
type IdentityType = { [Key in keyof IUser]: IUser[Key] };

/** A user, with any further fields. An interface fits the first form, and an object literal the second. */
export type PermissionUserType = IdentityType | (IdentityType & Record<string, unknown>);

/** An object, such as the bytes of a binary column, would not do: two users' ids could read as the same text. */
export function hasId({ id }: PermissionUserType): boolean {
  return ["string", "number", "bigint"].includes(typeof id);
}

/** Whose roles: a user, a list of role names, or nobody (a guest, who holds `ROLE_GUEST`). */
export type RoleHolderType = Partial<PermissionUserType> | readonly string[] | null | undefined;

export type RoleDefinitionType<Role extends string = string> = {
  inherits?: Role | readonly Role[];
  /** The higher decides when roles disagree. By default one more than the highest inherited, or 0. */
  priority?: number;
};

export interface IRoles<Role extends string = string> {
  readonly names: readonly Role[];
  /** Whether the role is defined. */
  has(role: string): boolean;
  /** Every role that is `role` or inherits it. */
  holdersOf(role: Role): ReadonlySet<string>;
  /** The defined roles that a user holds or inherits, highest priority first. */
  rolesOf(holder: RoleHolderType): Role[];
  /** Whether a user holds or inherits the role. */
  holds(holder: RoleHolderType, role: Role): boolean;
  getPriority(role: Role): number;
  /** A sorted copy, highest priority first. */
  sortRoles<Given extends Role>(roles: readonly Given[]): Given[];
}

type ResolvedType = { priority: number; lineage: Set<string> };

function resolveRoles(definitions: Record<string, RoleDefinitionType>): Map<string, ResolvedType> {
  const resolved = new Map<string, ResolvedType>();
  const resolve = (role: string, heirs: string[]): ResolvedType => {
    const known = resolved.get(role);
    if (known) return known;
    if (heirs.includes(role)) {
      throw mistake("E_PERMISSION_ROLE", `Roles inherit in a circle: ${[...heirs, role].join(" > ")}`);
    }
    if (!Object.hasOwn(definitions, role)) {
      throw mistake("E_PERMISSION_ROLE", `"${heirs.at(-1)}" inherits "${role}", which is not defined`);
    }
    const { inherits = [], priority: given, ...others } = definitions[role] ?? {};
    for (const key in others) {
      throw mistake("E_PERMISSION_ROLE", `The role "${role}" takes inherits and priority, not "${key}"`);
    }
    const parents = [inherits].flat().map((parent) => resolve(parent, [...heirs, role]));
    const priority =
      given ?? (parents.length > 0 ? Math.max(...parents.map((parent) => parent.priority)) + 1 : 0);
    if (!Number.isFinite(priority)) {
      throw mistake("E_PERMISSION_ROLE", `The priority of "${role}" must be a number`);
    }
    const entry = { priority, lineage: new Set([role, ...parents.flatMap((parent) => [...parent.lineage])]) };
    resolved.set(role, entry);
    return entry;
  };
  for (const role of Object.keys(definitions)) resolve(role, []);
  return resolved;
}

/** A promise, or a list that arrived as text. Read as no role at all, it would lift that role's denies. */
function isUnreadable(value: unknown): boolean {
  if (typeof value === "string") return readSpelledList(value) !== undefined;
  return isObject(value) && isOpaque(value);
}

/** The role names that a holder has, defined or not. */
export function listHeldRoles(holder: RoleHolderType): readonly unknown[] {
  if (!holder) return [ERole.GUEST];
  if (Array.isArray(holder)) return holder;
  if (typeof holder === "string") {
    throw mistake(
      "E_PERMISSION_ROLE",
      "Roles are read from a user or a list of names. For one role, write [role]",
    );
  }
  const { role, roles } = holder as PermissionUserType;
  if (holder instanceof Promise || isUnreadable(role) || isUnreadable(roles)) {
    throw mistake(
      "E_PERMISSION_ROLE",
      "A user's roles must be a list of names, not a promise, a Set or text",
    );
  }
  return [role, roles].flat();
}

/**
 * Defines an app's own roles.
 *
 * @example
 * const roles = defineRoles({ viewer: {}, editor: { inherits: ["viewer"] }, suspended: { priority: 100 } });
 * roles.holds({ id: 1, role: "editor" }, "viewer"); // true
 */
export function defineRoles<const Role extends string>(
  definitions: Record<Role, RoleDefinitionType<NoInfer<Role>>>,
): IRoles<Role> {
  if (typeof definitions !== "object" || !definitions || Array.isArray(definitions)) {
    throw mistake(
      "E_PERMISSION_ROLE",
      "defineRoles takes an object, such as { editor: { inherits: [...], priority: 10 } }",
    );
  }
  const resolved = resolveRoles(definitions);
  const names = Object.keys(definitions) as Role[];
  const requireRole = (role: string): ResolvedType => {
    const found = resolved.get(role);
    if (found) return found;
    throw mistake(
      "E_PERMISSION_ROLE",
      `The role "${role}" is not defined. The roles are: ${names.join(", ")}`,
    );
  };
  const sortRoles = <Given extends Role>(roles: readonly Given[]): Given[] =>
    roles
      .map((role) => ({ role, priority: requireRole(role).priority }))
      .sort((left, right) => right.priority - left.priority)
      .map(({ role }) => role);
  const ranked = sortRoles(names);
  const reaches = (held: readonly unknown[], role: string): boolean =>
    held.some((name) => resolved.get(name as string)?.lineage.has(role));
  return {
    names,
    has: (role) => resolved.has(role),
    holdersOf(role): Set<string> {
      requireRole(role);
      return new Set(names.filter((name) => reaches([name], role)));
    },
    holds(holder, role): boolean {
      requireRole(role);
      return reaches(listHeldRoles(holder), role);
    },
    rolesOf(holder): Role[] {
      const held = listHeldRoles(holder);
      return ranked.filter((role) => reaches(held, role));
    },
    getPriority: (role) => requireRole(role).priority,
    sortRoles,
  };
}

/** `ERole` as roles, with priorities 0 to 4. */
export const defaultRoles: IRoles<`${ERole}`> = /* @__PURE__ */ defineRoles<`${ERole}`>({
  ROLE_GUEST: {},
  ROLE_USER: { inherits: "ROLE_GUEST" },
  ROLE_MODERATOR: { inherits: "ROLE_USER" },
  ROLE_ADMIN: { inherits: "ROLE_MODERATOR" },
  ROLE_SUPER_ADMIN: { inherits: "ROLE_ADMIN" },
});
