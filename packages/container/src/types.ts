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
