import type { Container } from "@bannock/container/internal";
import { Exception } from "@bannock/exception";
import { type Context, misuse, refusal } from "@bannock/http/internal";
import { Permission, type PermissionClassType } from "@bannock/permission";
import type { RouteConfigType } from "@bannock/routing";
import { invalidRoute } from "@bannock/routing/internal";
import type { RuntimeType } from "./runtime.js";
import { type Awaitable, before, isPending, type StepType } from "./step.js";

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

/** Signing in might help a guest, so their 403 is a 401. */
export function adaptToGuest(error: unknown, context: Context): unknown {
  const isForbidden = error instanceof Exception && error.status === 403;
  return isForbidden && !context.user ? refusal("E_UNAUTHORIZED") : error;
}

function askCheck(permission: InstanceOfType, context: Context): Awaitable<void> {
  const judge = (verdict: unknown): void => {
    if (verdict !== true) throw refusal("E_FORBIDDEN");
  };
  try {
    const verdict = permission.check?.(context);
    if (!isPending(verdict)) return judge(verdict);
    return Promise.resolve(verdict)
      .then(judge)
      .catch((error) => Promise.reject(adaptToGuest(error, context)));
  } catch (error) {
    throw adaptToGuest(error, context);
  }
}

/** The class that a step must build. The app's is otherwise built on first use, which cannot wait. */
function findEagerClass(route: RouteConfigType, { options }: RuntimeType): PermissionClassType | undefined {
  if (route.permission) return route.permission;
  return options.permission && hasAsyncStep(options.permission) ? options.permission : undefined;
}

/** Gives each request a new instance, with its rules written. */
export function rulesStep(route: RouteConfigType, runtime: RuntimeType): StepType | undefined {
  const target = findEagerClass(route, runtime);
  if (!target) return undefined;
  const { create } = runtime.services.container.planFresh(target);
  return before((context) => build(create(context), context));
}

/** Asks the route's own class. With `authorize` it needs no `check`, but one that it has is asked. */
export function checkStep(route: RouteConfigType, { services }: RuntimeType): StepType | undefined {
  if (!route.permission) return undefined;
  // `check` may be an arrow function in a field, which only an instance shows.
  if (!route.authorize && typeof route.permission.prototype.check !== "function") {
    const { create, needsRequest } = services.container.planFresh(route.permission);
    if (!needsRequest) requireCheck(create(), route);
  }
  return before((context) => {
    const permission = context.permission as unknown as InstanceOfType;
    if (route.authorize && permission.check === undefined) return undefined;
    requireCheck(permission, route);
    return askCheck(permission, context);
  });
}
