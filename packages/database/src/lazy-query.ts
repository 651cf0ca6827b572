import { SQL } from "bun";
import type { Statement } from "./statement.js";

type QueryType = SQL.Query<unknown>;

export interface IRouter {
  run(statement: Statement): Promise<unknown>;
  /** The client that a query would go to now. */
  findClient(): SQL;
}

type PlanType = { router: IRouter; statement: Statement; outcome: Promise<unknown> | undefined };

const PLAN = Symbol("plan");
type LazyQueryType = QueryType & { [PLAN]: PlanType };

let fragmentClient: SQL | undefined;

/**
 * Makes Bun's own query objects, which alone can nest as fragments. None of them runs here, and a
 * fragment is written out in the dialect of the query around it, so one closed client serves all.
 * It is made on first use, so that an app with no database does not load Bun's SQL.
 */
export function getFragmentClient(): SQL {
  if (!fragmentClient) {
    fragmentClient = new SQL(":memory:");
    void fragmentClient.close();
    Object.setPrototypeOf(lazyPrototype, Object.getPrototypeOf(fragmentClient``));
  }
  return fragmentClient;
}

function start(query: LazyQueryType): Promise<unknown> {
  const plan = query[PLAN];
  plan.outcome ??= plan.router.run(plan.statement);
  return plan.outcome;
}

/** A `COPY` gives its stream at once, so it cannot wait for its turn. */
function buildCopy(query: LazyQueryType): QueryType {
  const plan = query[PLAN];
  const copy = plan.statement.build(plan.router.findClient());
  plan.outcome = copy;
  return copy;
}

/** It extends the prototype of Bun's queries, from the moment that there is one. */
const lazyPrototype: ThisType<LazyQueryType> = {
  // biome-ignore lint/suspicious/noThenProperty: a query starts when it is awaited.
  then(onRows?: (rows: unknown) => unknown, onError?: (error: unknown) => unknown): Promise<unknown> {
    return start(this).then(onRows, onError);
  },
  catch(onError?: (error: unknown) => unknown): Promise<unknown> {
    return start(this).catch(onError);
  },
  finally(onSettled?: () => void): Promise<unknown> {
    return start(this).finally(onSettled);
  },
  run(): Promise<unknown> {
    return start(this);
  },
  execute(): QueryType {
    start(this);
    return this;
  },
  values(): QueryType {
    this[PLAN].statement.rows = "values";
    return this;
  },
  raw(): QueryType {
    this[PLAN].statement.rows = "raw";
    return this;
  },
  simple(): QueryType {
    this[PLAN].statement.simple = true;
    return this;
  },
  cancel(): QueryType {
    const { statement } = this[PLAN];
    statement.cancelled = true;
    statement.sent?.cancel();
    return this;
  },
  readable(): unknown {
    return buildCopy(this).readable();
  },
  writable(): unknown {
    return buildCopy(this).writable();
  },
  get active(): boolean {
    return this[PLAN].statement.sent?.active ?? false;
  },
  get cancelled(): boolean {
    return this[PLAN].statement.cancelled;
  },
};

/** The statement behind a query, if this package made it. */
export function findStatement(query: object): Statement | undefined {
  return (query as Partial<LazyQueryType>)[PLAN]?.statement;
}

/** A query that picks its connection when it is awaited, not when it is written. */
export function createLazyQuery(router: IRouter, statement: Statement): QueryType {
  const query = statement.create(getFragmentClient()) as LazyQueryType;
  query[PLAN] = { router, statement, outcome: undefined };
  return Object.setPrototypeOf(query, lazyPrototype);
}
