import { addressList } from "@bannock/common/addresses";
import type { IdentityType, UserType } from "@bannock/http";
import { type Context, hostNameOf, misuse, refusal } from "@bannock/http/internal";
import { defaultRoles } from "@bannock/permission";
import type { RouteConfigType } from "@bannock/routing";
import type { RuntimeType } from "./runtime.js";
import { before, isPending, type StepType } from "./step.js";

export function ipStep({ ip }: RouteConfigType): StepType | undefined {
  if (!ip) return undefined;
  const isAllowed = addressList(ip);
  return before((context) => {
    if (!isAllowed(context.ip)) throw refusal("E_IP_NOT_ALLOWED");
  });
}

export function hostStep({ host }: RouteConfigType): StepType | undefined {
  if (!host) return undefined;
  const allowed = new Set(host.map(hostNameOf));
  return before((context) => {
    if (!allowed.has(context.host)) throw refusal("E_HOST_NOT_ALLOWED");
  });
}

function signIn(context: Context, user: UserType | null | undefined): void {
  // An empty result set, say, is truthy: taken for a user, it would pass `auth: true`.
  if (user && typeof user.id !== "string" && typeof user.id !== "number") {
    throw misuse(
      "E_INVALID_USER",
      "authenticate must give null, or a user whose id is a string or a number.",
    );
  }
  context.user = user || null;
  // App middleware may have asked for it while the caller was still a guest.
  context.permission = undefined;
}

export function authenticateStep({ options: { authenticate } }: RuntimeType): StepType | undefined {
  if (!authenticate) return undefined;
  return before((context) => {
    const user = authenticate(context);
    if (!isPending(user)) return signIn(context, user);
    return Promise.resolve(user).then((found) => signIn(context, found));
  });
}

export function rolesStep({ auth, roles }: RouteConfigType, { options }: RuntimeType): StepType | undefined {
  if (!auth && !roles) return undefined;
  const known = options.roles ?? defaultRoles;
  const holders = roles && new Set<unknown>(roles.flatMap((role) => [...known.holdersOf(role as never)]));
  return before(({ user }: { user: IdentityType | null }) => {
    if (!user) throw refusal("E_UNAUTHORIZED");
    if (!holders || holders.has(user.role)) return;
    if (!Array.isArray(user.roles) || !user.roles.some((role) => holders.has(role))) {
      throw refusal("E_FORBIDDEN");
    }
  });
}
