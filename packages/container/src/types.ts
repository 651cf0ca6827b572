export type ClassType<Instance = unknown> = new (...dependencies: never[]) => Instance;

/** What a dependency is asked for by: a class (abstract too), a string or a symbol. */
export type TokenType<Value = unknown> = (abstract new (...dependencies: never[]) => Value) | string | symbol;

/** How long an instance lives: for the process, for one injection, or for one request. */
export type ScopeType = "singleton" | "transient" | "request";

export interface IResolver {
  resolve<Value>(token: TokenType<Value>): Value;
}

export type ProviderType<Value = unknown> =
  | { useValue: Value }
  | { useClass: ClassType<Value>; scope?: ScopeType }
  | { useFactory: (resolver: IResolver) => Value; scope?: ScopeType };

/** Holds one request's instances. The request's context is one. */
export type RequestScopeType = { instances: Map<object, unknown> | undefined };

/** A dependency graph that was checked once, so that making an instance looks nothing up. */
export type PlanType<Value = unknown> = {
  readonly needsRequest: boolean;
  readonly create: (request?: RequestScopeType) => Value;
};

/** Where a singleton is kept, once it is made. */
export type HolderType = { instance?: unknown };

/** What a container knows of a token: a public provider, or a form that the kit or tsyringe gives. */
export type RegistrationType =
  | { useValue: unknown }
  | { useClass: ClassType; scope?: ScopeType; holder?: HolderType }
  | { useFactory: (resolver: IResolver) => unknown; scope?: ScopeType }
  | { useToken: TokenType; scope: ScopeType }
  | { usePlan: PlanType };

/** A constructor's parameter, as `@inject` and tsyringe's other decorators record it. */
export type ParameterType = {
  token: TokenType;
  multiple?: boolean;
  isOptional?: boolean;
  transform?: TokenType<{ transform(value: unknown, ...rest: unknown[]): unknown }>;
  transformArgs?: unknown[];
};
