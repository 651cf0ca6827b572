import { ContainerException, nameOf } from "./container-exception.js";
import { checkScope, markOf } from "./decorators.js";
import { dependenciesOf } from "./dependencies.js";
import { constructorPlan, scopedPlan, sharedPlan, valuePlan } from "./plans.js";
import { type DependencyContainer, container as tsyringeContainer } from "./tsyringe.js";
import type { ClassType, IResolver, PlanType, ProviderType, RequestScopeType, TokenType } from "./types.js";

export interface IContainer extends IResolver {
  /** Says what a token stands for. A class needs no registration to stand for itself. */
  register<Value>(token: TokenType<Value>, provider: ProviderType<Value>): this;
  registerInstance<Value>(token: TokenType<Value>, value: Value): this;
  isRegistered(token: TokenType): boolean;
  /** A container that sees this one's registrations and can replace them for itself. */
  createChild(): IContainer;
}

type RegistrationType = ProviderType | { usePlan: PlanType };

const leftToDefault = valuePlan(undefined);
let registrationCount = 0;

/**
 * tsyringe holds the registrations. Instances come from plans instead of its child containers, which cost
 * microseconds a request and let a singleton keep the values of the request that first asked for it.
 */
export class Container implements IContainer {
  readonly #registry: DependencyContainer;
  readonly #plans = new Map<TokenType, PlanType>();
  #plannedAt = 0;
  readonly #serving = new Set<Container>();

  constructor(registry: DependencyContainer) {
    this.#registry = registry;
  }

  register<Value>(
    token: TokenType<Value>,
    provider: ProviderType<Value> | { usePlan: PlanType<Value> },
  ): this {
    if (!["useValue", "useClass", "useFactory", "usePlan"].some((key) => key in provider)) {
      throw new ContainerException(
        `Register ${nameOf(token)} with { useValue }, { useClass } or { useFactory }.`,
      );
    }
    if ("scope" in provider) checkScope(provider.scope);
    this.#registry.registerInstance(token as string, { ...provider });
    registrationCount++;
    return this;
  }

  registerInstance<Value>(token: TokenType<Value>, value: Value): this {
    return this.register(token, { useValue: value });
  }

  isRegistered(token: TokenType): boolean {
    return this.#registry.isRegistered(token as string, true);
  }

  createChild(): Container {
    return new Container(this.#registry.createChildContainer());
  }

  resolve<Value>(token: TokenType<Value>): Value {
    const [only, another] = this.#serving;
    return (only && !another ? only : this).plan(token).create();
  }

  /** While one app runs, `resolve` gives a job the same services as that app's controllers get. */
  answerFrom(appContainer: Container): () => void {
    this.#serving.add(appContainer);
    return () => this.#serving.delete(appContainer);
  }

  /** Checks everything that `token` needs, without making any of it. */
  plan<Value>(token: TokenType<Value>, trail: readonly TokenType[] = []): PlanType<Value> {
    if (this.#plannedAt !== registrationCount) this.#plans.clear();
    this.#plannedAt = registrationCount;
    const plan = this.#plans.get(token) ?? this.#planAnew(token, trail);
    this.#plans.set(token, plan);
    return plan as PlanType<Value>;
  }

  /** A plan that makes a new instance on every call, whatever the class's own scope. */
  planFresh<Instance>(target: ClassType<Instance>): PlanType<Instance> {
    return constructorPlan(target, this.#planDependencies(target, [target])) as PlanType<Instance>;
  }

  #planAnew(token: TokenType, trail: readonly TokenType[]): PlanType {
    const path = [...trail, token];
    if (trail.includes(token)) {
      throw new ContainerException(
        `These depend on each other in a circle: ${path.map(nameOf).join(" → ")}.`,
      );
    }
    const registration = this.#registrationOf(token, trail);
    if ("usePlan" in registration) return registration.usePlan;
    if ("useValue" in registration) return sharedPlan([registration], () => valuePlan(registration.useValue));
    if ("useFactory" in registration) {
      const create = (request?: RequestScopeType): unknown =>
        registration.useFactory({ resolve: (wanted) => this.plan(wanted).create(request) });
      return sharedPlan([registration], () =>
        scopedPlan({ needsRequest: false, create }, registration.scope, nameOf(token)),
      );
    }
    const { useClass, scope } = registration;
    const dependencies = this.#planDependencies(useClass, path);
    return sharedPlan([scope ? registration : useClass, ...dependencies], () =>
      scopedPlan(constructorPlan(useClass, dependencies), scope ?? markOf(useClass)?.scope, nameOf(useClass)),
    );
  }

  #registrationOf(token: TokenType, trail: readonly TokenType[]): RegistrationType {
    if (this.isRegistered(token)) return this.#registry.resolve(token as string);
    if (typeof token === "function") return { useClass: token as ClassType };
    const neededBy = trail.length > 0 ? `, which ${trail.map(nameOf).join(" → ")} needs` : "";
    throw new ContainerException(
      `Nothing is registered as ${nameOf(token)}${neededBy}. Call container.register(token, provider) first.`,
    );
  }

  #planDependencies(target: ClassType, trail: readonly TokenType[]): PlanType[] {
    return dependenciesOf(target).map((token) =>
      token === undefined ? leftToDefault : this.plan(token, trail),
    );
  }
}

export const rootContainer: Container = new Container(tsyringeContainer.createChildContainer());
