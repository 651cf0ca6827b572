import { ContainerException } from "./container-exception.js";
import { countPermissions, isPermissionClass, notePermission, sealIfPermission } from "./permissions.js";
import type { ClassType, HolderType, PlanType, RequestScopeType, ScopeType } from "./types.js";

export function valuePlan<Value>(value: Value): PlanType<Value> {
  return { needsRequest: false, create: () => value };
}

export function constructorPlan(target: ClassType, dependencies: readonly PlanType[]): PlanType {
  const Target = target as new (...dependencies: unknown[]) => unknown;
  if (dependencies.length === 0) return { needsRequest: false, create: () => new Target() };
  return {
    needsRequest: dependencies.some((dependency) => dependency.needsRequest),
    create: (request) => new Target(...dependencies.map((dependency) => dependency.create(request))),
  };
}

function declaredSingleton(name: string): ContainerException {
  return new ContainerException(
    `${name} is declared a singleton but is, or depends on, a permission or something request-scoped, so it ` +
      "would keep one request's state for all. Remove its scope, and each request gets its own.",
  );
}

/** One instance for each request. Outside of one, as in a job, each caller gets a new one. */
function createInRequest(fresh: PlanType, request: RequestScopeType | undefined): unknown {
  if (!request) return fresh.create();
  request.instances ??= new Map();
  if (!request.instances.has(fresh)) request.instances.set(fresh, fresh.create(request));
  return request.instances.get(fresh);
}

function requestPlan(fresh: PlanType, name: string): PlanType {
  return {
    needsRequest: true,
    create: (request) => {
      if (request) return createInRequest(fresh, request);
      throw new ContainerException(
        `${name} lives for one request. Inject it into a controller, or call context.resolve(${name}).`,
      );
    },
  };
}

/** Keeps the first instance in `holder`, unless it turns out to hold a permission: then each request has its own. */
function singletonPlan(fresh: PlanType, isDeclared: boolean, name: string, holder: HolderType): PlanType {
  let holdsPermission = false;
  let gaveNothing = false;
  return {
    needsRequest: false,
    create: (request) => {
      if (holder.instance !== undefined || gaveNothing) return holder.instance;
      if (holdsPermission) {
        notePermission();
        return createInRequest(fresh, request);
      }
      const before = countPermissions();
      const instance = fresh.create();
      if (countPermissions() === before) {
        // An async factory shows what it made only later. Its failure is for those who await it to handle.
        if (instance instanceof Promise) instance.then(sealIfPermission).catch(() => {});
        holder.instance = instance;
        gaveNothing = instance === undefined;
        return instance;
      }
      if (isDeclared) throw declaredSingleton(name);
      holdsPermission = true;
      if (request) {
        request.instances ??= new Map();
        request.instances.set(fresh, instance);
      }
      return instance;
    },
  };
}

/** Gives the instances of `fresh` their lifetime. */
export function scopedPlan(
  fresh: PlanType,
  scope: ScopeType | undefined,
  name: string,
  holder: HolderType = {},
): PlanType {
  if (scope === "transient") return fresh;
  if (scope === "request") return requestPlan(fresh, name);
  if (!fresh.needsRequest) return singletonPlan(fresh, scope === "singleton", name, holder);
  if (scope === "singleton") throw declaredSingleton(name);
  return { needsRequest: true, create: (request) => createInRequest(fresh, request) };
}

/** A permission is new for each injection unless its scope says otherwise, and makes its holder request-scoped. */
export function classPlan(
  target: ClassType,
  dependencies: readonly PlanType[],
  scope: ScopeType | undefined,
  name: string,
  holder?: HolderType,
): PlanType {
  const fresh = constructorPlan(target, dependencies);
  if (!isPermissionClass(target)) return scopedPlan(fresh, scope, name, holder);
  const create = (request?: RequestScopeType): unknown => {
    notePermission();
    return fresh.create(request);
  };
  return scopedPlan({ needsRequest: true, create }, scope ?? "transient", name);
}

type PlanNodeType = { plan?: PlanType; next: WeakMap<object, PlanNodeType> };

const knownPlans: PlanNodeType = { next: new WeakMap() };

/**
 * One plan for each combination of a provider and its dependencies' plans. So containers share a singleton
 * until one of them replaces something that it depends on.
 */
export function sharedPlan(parts: readonly object[], make: () => PlanType): PlanType {
  let node = knownPlans;
  for (const part of parts) {
    const next = node.next.get(part) ?? { next: new WeakMap() };
    node.next.set(part, next);
    node = next;
  }
  node.plan ??= make();
  return node.plan;
}
