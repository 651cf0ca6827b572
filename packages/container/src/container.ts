import { ContainerException, nameOf } from "./container-exception.js";
import { checkScope, markOf } from "./decorators.js";
import { listParameters } from "./dependencies.js";
import { findForeignRegistration, isDelayed, planAllForeign } from "./foreign.js";
import { checkFactoryResult, sealIfPermission } from "./permissions.js";
import { classPlan, constructorPlan, scopedPlan, sharedPlan, valuePlan } from "./plans.js";
import type {
  ClassType,
  IResolver,
  ParameterType,
  PlanType,
  ProviderType,
  RegistrationType,
  RequestScopeType,
  TokenType,
} from "./types.js";

export interface IContainer extends IResolver {
  /** Says what a token stands for. A class needs no registration to stand for itself. */
  register<Value>(token: TokenType<Value>, provider: ProviderType<Value>): this;
  registerInstance<Value>(token: TokenType<Value>, value: Value): this;
  isRegistered(token: TokenType): boolean;
  /** A container that sees this one's registrations and can replace them for itself. */
  createChild(): IContainer;
}

const leftToDefault = valuePlan(undefined);
let registrationCount = 0;

/**
 * A token is looked for here, then in each parent, then in tsyringe's own container. Instances come from plans
 * instead of tsyringe's child containers, which cost microseconds a request and let a singleton keep the values of
 * the request that first asked for it.
 */
export class Container implements IContainer {
  readonly #parent: Container | undefined;
  readonly #registrations = new Map<TokenType, RegistrationType>();
  readonly #plans = new Map<TokenType, PlanType>();
  #plannedAt = 0;
  readonly #serving = new Set<Container>();

  constructor(parent?: Container) {
    this.#parent = parent;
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
    this.#registrations.set(token, { ...provider });
    registrationCount++;
    return this;
  }

  registerInstance<Value>(token: TokenType<Value>, value: Value): this {
    return this.register(token, { useValue: value });
  }

  isRegistered(token: TokenType): boolean {
    return this.#findRegistration(token) !== undefined;
  }

  createChild(): Container {
    return new Container(this);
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
    const registration = this.#requireRegistration(token, trail);
    const name = nameOf(token);
    if ("usePlan" in registration) return registration.usePlan;
    if ("useValue" in registration) {
      sealIfPermission(registration.useValue);
      return sharedPlan([registration], () => valuePlan(registration.useValue));
    }
    if ("useToken" in registration) {
      const target = this.plan(registration.useToken, path);
      return sharedPlan([registration, target], () => scopedPlan(target, registration.scope, name));
    }
    if ("useFactory" in registration) {
      const create = (request?: RequestScopeType): unknown => {
        const value = registration.useFactory({ resolve: (wanted) => this.plan(wanted).create(request) });
        checkFactoryResult(value, request, name);
        return value;
      };
      return sharedPlan([registration], () =>
        scopedPlan({ needsRequest: false, create }, registration.scope, name),
      );
    }
    const { useClass, scope, holder } = registration;
    const dependencies = this.#planDependencies(useClass, path);
    return sharedPlan([scope ? registration : useClass, ...dependencies], () =>
      classPlan(useClass, dependencies, scope ?? markOf(useClass)?.scope, nameOf(useClass), holder),
    );
  }

  #findRegistration(token: TokenType): RegistrationType | undefined {
    const own = this.#registrations.get(token);
    if (own) return own;
    return this.#parent ? this.#parent.#findRegistration(token) : findForeignRegistration(token);
  }

  #requireRegistration(token: TokenType, trail: readonly TokenType[]): RegistrationType {
    const registration = this.#findRegistration(token);
    if (registration) return registration;
    if (typeof token === "function") return { useClass: token as ClassType };
    const neededBy = trail.length > 0 ? `, which ${trail.map(nameOf).join(" → ")} needs` : "";
    throw new ContainerException(
      `Nothing is registered as ${nameOf(token)}${neededBy}. Call container.register(token, provider) first.`,
    );
  }

  #planDependencies(target: ClassType, trail: readonly TokenType[]): PlanType[] {
    return listParameters(target).map((parameter) =>
      parameter ? this.#planParameter(parameter, trail) : leftToDefault,
    );
  }

  /** Beyond a token, a parameter may use tsyringe's `@injectAll`, `delay`, `isOptional` and transforms. */
  #planParameter(parameter: ParameterType, trail: readonly TokenType[]): PlanType {
    const { token, multiple, isOptional = false, transform, transformArgs = [] } = parameter;
    if (transform) {
      const input = this.#planParameter({ token, multiple }, trail);
      const transformer = this.plan(transform, trail);
      return sharedPlan([parameter, input, transformer], () => ({
        needsRequest: input.needsRequest || transformer.needsRequest,
        create: (request) => transformer.create(request).transform(input.create(request), ...transformArgs),
      }));
    }
    if (multiple) return sharedPlan([parameter], () => planAllForeign(token, isOptional));
    if (isDelayed(token)) {
      // Its holder's lifetime is settled before it is known, so it must be fit for a singleton.
      const make = (target: ClassType): unknown =>
        scopedPlan(this.plan(target), "singleton", `${nameOf(target)}, behind delay(),`).create();
      return sharedPlan([parameter], () => ({ needsRequest: false, create: () => token.createProxy(make) }));
    }
    if (isOptional && typeof token !== "function" && !this.isRegistered(token)) return leftToDefault;
    return this.plan(token, trail);
  }
}

export const rootContainer: Container = new Container();
