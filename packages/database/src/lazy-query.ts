import { SQL } from "bun";

type QueryType = SQL.Query<unknown>;
type ModifierType = "values" | "raw" | "simple";

/** A query that is not tied to a connection yet. */
export type StatementType = {
  /** The text, in the pieces that lie between its values. */
  text: readonly string[];
  /** Whether Bun reads it from a file, so that it reaches the database some time after it is started. */
  fromFile: boolean;
  build(sql: SQL): QueryType;
};

export interface IRouter {
  run(statement: StatementType): Promise<unknown>;
  /** Where a query would go now. */
  target(): SQL;
}

type PlanType = {
  router: IRouter;
  statement: StatementType;
  outcome: Promise<unknown> | undefined;
  sent: QueryType | undefined;
  cancelled: boolean;
};

const PLAN = Symbol("plan");
type LazyQueryType = QueryType & { [PLAN]: PlanType };

/**
 * Makes Bun's own query objects, which alone can nest as fragments. None of them runs here, and a
 * fragment is written out in the dialect of the query around it, so one closed client serves all.
 */
export const fragments: SQL = new SQL(":memory:");
void fragments.close();

function start(query: LazyQueryType): Promise<unknown> {
  const plan = query[PLAN];
  const { text, fromFile, build } = plan.statement;
  plan.outcome ??= plan.router.run({
    text,
    fromFile,
    build(sql) {
      plan.sent = build(sql);
      return plan.cancelled ? plan.sent.cancel() : plan.sent;
    },
  });
  return plan.outcome;
}

function modifier(name: ModifierType): (this: LazyQueryType) => QueryType {
  return function () {
    const plan = this[PLAN];
    const { build } = plan.statement;
    plan.statement = { ...plan.statement, build: (sql) => build(sql)[name]() };
    return this;
  };
}

function awaiter(
  name: "then" | "catch" | "finally",
): (this: LazyQueryType, ...handlers: unknown[]) => unknown {
  return function (...handlers) {
    return Reflect.apply(Promise.prototype[name], start(this), handlers);
  };
}

function copyStream(name: "readable" | "writable"): (this: LazyQueryType) => unknown {
  return function () {
    const plan = this[PLAN];
    plan.sent = plan.statement.build(plan.router.target());
    plan.outcome = plan.sent;
    return plan.sent[name]();
  };
}

const overrides: ThisType<LazyQueryType> = {
  ...Object.fromEntries((["then", "catch", "finally"] as const).map((name) => [name, awaiter(name)])),
  values: modifier("values"),
  raw: modifier("raw"),
  simple: modifier("simple"),
  readable: copyStream("readable"),
  writable: copyStream("writable"),
  execute(): QueryType {
    start(this);
    return this;
  },
  run(): Promise<unknown> {
    return start(this);
  },
  cancel(): QueryType {
    this[PLAN].cancelled = true;
    this[PLAN].sent?.cancel();
    return this;
  },
};

const lazyPrototype: object = Object.create(Object.getPrototypeOf(fragments``), {
  ...Object.getOwnPropertyDescriptors(overrides),
  active: {
    get(this: LazyQueryType): boolean {
      return this[PLAN].sent?.active ?? false;
    },
  },
  cancelled: {
    get(this: LazyQueryType): boolean {
      return this[PLAN].cancelled;
    },
  },
});

/** A query that picks its connection when it is awaited, not when it is written. */
export function lazyQuery(router: IRouter, statement: StatementType): QueryType {
  const query = statement.build(fragments) as LazyQueryType;
  query[PLAN] = { router, statement, outcome: undefined, sent: undefined, cancelled: false };
  return Object.setPrototypeOf(query, lazyPrototype);
}
