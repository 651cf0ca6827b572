import { ContainerException } from "./container-exception.js";
import type { ClassType, PlanType, RequestScopeType, ScopeType } from "./types.js";

export function valuePlan<Value>(value: Value): PlanType<Value> {
  return { needsRequest: false, create: () => value };
}

export function constructorPlan(target: ClassType, dependencies: readonly PlanType[]): PlanType {
  const Target = target as new (...dependencies: unknown[]) => unknown;
  return {
    needsRequest: dependencies.some((dependency) => dependency.needsRequest),
    create:
      dependencies.length === 0
        ? () => new Target()
        : (request) => new Target(...dependencies.map((dependency) => dependency.create(request))),
  };
}

function singletonPlan(fresh: PlanType): PlanType {
  let held: { instance: unknown } | undefined;
  return {
    needsRequest: false,
    create: () => {
      held ??= { instance: fresh.create() };
      return held.instance;
    },
  };
}

function requestPlan(fresh: PlanType, name: string): PlanType {
  return {
    needsRequest: true,
    create: (request?: RequestScopeType) => {
      if (!request) {
        throw new ContainerException(
          `${name} lives for one request. Inject it into a controller, or call context.resolve(${name}).`,
        );
      }
      request.instances ??= new Map();
      if (!request.instances.has(fresh)) request.instances.set(fresh, fresh.create(request));
      return request.instances.get(fresh);
    },
  };
}

/** Gives the instances of `fresh` their lifetime. */
export function scopedPlan(fresh: PlanType, scope: ScopeType | undefined, name: string): PlanType {
  if (scope === "transient") return fresh;
  if (scope === "singleton" && fresh.needsRequest) {
    throw new ContainerException(
      `${name} is declared a singleton but depends on something request-scoped, so it would keep one ` +
        "request's state for all. Remove its scope, and each request gets its own.",
    );
  }
  return scope === "request" || fresh.needsRequest ? requestPlan(fresh, name) : singletonPlan(fresh);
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
