import type { Container } from "@bannock/container/internal";
import { Exception } from "@bannock/exception";
import { type Context, misuse, refusal } from "@bannock/http/internal";
import { Permission, type PermissionClassType } from "@bannock/permission";
import type { RouteConfigType } from "@bannock/routing";
import { invalidRoute } from "@bannock/routing/internal";
import type { RuntimeType } from "./runtime.js";
import { type Awaitable, after, before, isPending, type StepType } from "./step.js";

type InstanceOfType = InstanceType<PermissionClassType>;

const buildSteps = ["setUserPermissions", "allow", "forbid", "build"] as const;

function build(permission: InstanceOfType, context: Context, from = 0): Awaitable<void> {
  for (let index = from; index < buildSteps.length; index++) {
    const result = permission[buildSteps[index] as "setUserPermissions"](context.user);
    if (isPending(result)) return Promise.resolve(result).then(() => build(permission, context, index + 1));
  }
  context.permission = permission as unknown as Context["permission"];
}

/** Builds the app's class on first use. With none, everything is denied. */
export function defaultPermission(
  target: PermissionClassType | undefined,
  container: Container,
): (context: Context) => Context["permission"] {
  const { create } = container.planFresh(target ?? Permission);
  return (context) => {
    const pending = build(create(context), context);
    if (!pending) return context.permission;
    pending.catch((err) => context.logger.error({ err }, "A permission failed to build"));
    throw misuse(
      "E_ASYNC_PERMISSION",
      `${target?.name} has a step that returns a promise. Declare it async, and read context.permission no ` +
        "earlier than in the controller.",
    );
  };
}

function hasAsyncStep(target: PermissionClassType): boolean {
  return buildSteps.some((step) => target.prototype[step]?.constructor.name === "AsyncFunction");
}

function requireCheck(permission: InstanceOfType, route: RouteConfigType): void {
  if (typeof permission.check === "function") return;
  throw invalidRoute(
    route,
    `${route.permission?.name} needs a check(context) method that returns true to let a request in`,
  );
}

/** Signing in might help a guest, so their refusal is a 401. */
function refuse(context: Context, error: unknown = refusal("E_FORBIDDEN")): never {
  throw !context.user && error instanceof Exception && error.status === 403
    ? refusal("E_UNAUTHORIZED")
    : error;
}

function check(permission: InstanceOfType, context: Context): Awaitable<void> {
  let verdict: unknown;
  try {
    verdict = permission.check?.(context);
  } catch (error) {
    refuse(context, error);
  }
  if (verdict === true) return;
  if (!isPending(verdict)) refuse(context);
  return Promise.resolve(verdict).then(
    (awaited) => (awaited === true ? undefined : refuse(context)),
    (error) => refuse(context, error),
  );
}

/** Gives each request a new instance of the route's class and asks it; elsewhere, prepares an async app class. */
export function permissionStep(
  route: RouteConfigType,
  { options, services }: RuntimeType,
): StepType | undefined {
  if (route.permission) {
    const { create, needsRequest } = services.container.planFresh(route.permission);
    // `check` may be an arrow function in a field, which only an instance shows.
    const isMethod = typeof route.permission.prototype.check === "function";
    if (!isMethod && !needsRequest) requireCheck(create(), route);
    return before((context) => {
      const permission = create(context);
      if (!isMethod) requireCheck(permission, route);
      return after(build(permission, context), () => check(permission, context));
    });
  }
  if (!options.permission || !hasAsyncStep(options.permission)) return undefined;
  const { create } = services.container.planFresh(options.permission);
  return before((context) => build(create(context), context));
}
