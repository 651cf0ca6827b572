import { AsyncLocalStorage } from "node:async_hooks";
import type { ReservedSQL, SQL, TransactionSQL } from "bun";
import type { IDriver } from "./driver.js";
import { DatabaseException } from "./errors.js";
import { Gate } from "./gate.js";
import type { StatementType } from "./lazy-query.js";

/** A stretch of work that has one connection: a transaction, a savepoint or a reservation. */
export class Scope {
  /** Held by a nested transaction, so that its rollback cannot take its siblings' queries with it. */
  readonly gate: Gate = new Gate();
  open = true;
  /** Whether work that outlives a failed transaction of this scope is refused, not run here. */
  refusesStragglers = false;
  /** Set once such a transaction has failed. Its work keeps its ended client, which takes no queries. */
  sealed = false;

  constructor(
    readonly client: SQL,
    readonly parent: Scope | undefined,
  ) {}

  isWithin(ancestor: Scope): boolean {
    return this === ancestor || (this.parent?.isWithin(ancestor) ?? false);
  }
}

/** Opens a scope on `client`, runs `work` with the scope's own client, and ends the scope. */
export type OpenerType = (client: SQL, work: (inner: SQL) => Promise<unknown>) => Promise<unknown>;

export const isTransaction = (client: SQL): client is TransactionSQL => "savepoint" in client;

// Connections that share a gate join each other's transactions, since waiting there would never end.
const scopesByGate = new WeakMap<Gate, AsyncLocalStorage<Scope>>();

const isSelect = ({ text }: StatementType): boolean => /^\s*select\b/i.test(text[0] ?? "");

/**
 * Decides where each query goes. A `pin` is the scope whose own handle (`tx`) was used; without one,
 * the query came through the outer `sql`.
 */
export class Connection {
  readonly #current: AsyncLocalStorage<Scope>;

  constructor(
    readonly driver: IDriver,
    readonly queueTimeout: number,
  ) {
    const { gate } = driver;
    this.#current = (gate && scopesByGate.get(gate)) ?? new AsyncLocalStorage();
    if (gate) scopesByGate.set(gate, this.#current);
  }

  /** The innermost open scope whose callback is running. Work that has outlived them all gets the pin. */
  scopeFor(pin: Scope | undefined): Scope | undefined {
    let scope = this.#current.getStore();
    while (scope && !scope.open && !scope.sealed) scope = scope.parent;
    return pin && !scope?.isWithin(pin) ? pin : scope;
  }

  run(statement: StatementType, pin: Scope | undefined): Promise<unknown> {
    const scope = this.scopeFor(pin);
    const client = scope?.client ?? this.driver.client;
    if (this.#mayPass(scope, statement)) {
      if (client) return this.#send(client, scope, statement);
      if (this.driver.gate?.holder) return this.driver.open().then(() => this.run(statement, pin));
    }
    return this.#inTurn(pin, (ready, readyScope, leave) => {
      const outcome = this.#send(ready, readyScope, statement);
      // Once sent, a query keeps its place in the connection's order.
      if (!statement.fromFile) leave();
      return outcome;
    });
  }

  /** Runs `callback` in a new scope, which queries through the outer `sql` join until it settles. */
  enter(pin: Scope | undefined, opener: OpenerType, callback: (scope: Scope) => unknown): Promise<unknown> {
    return this.#inTurn(pin, (client, parent) =>
      opener(client, async (inner) => {
        const scope = new Scope(inner, parent);
        try {
          return await this.#current.run(scope, async () => {
            const result = await callback(scope);
            const holdsQueries = Array.isArray(result) && result.some((item) => item instanceof Promise);
            return holdsQueries ? await Promise.all(result) : result;
          });
        } catch (error) {
          scope.sealed = parent?.refusesStragglers ?? false;
          throw error;
        } finally {
          await this.#close(scope);
        }
      }),
    );
  }

  /** A caller that already holds a connection may be waiting for itself, so its wait has a limit. */
  async reserve(pin: Scope | undefined, signal: AbortSignal | undefined): Promise<ReservedSQL> {
    const pool = await this.driver.open();
    if (!this.scopeFor(pin)) return pool.reserve({ signal });
    const limit = new AbortController();
    const timer = setTimeout(() => {
      const message =
        `Waited ${this.queueTimeout} s to reserve a second connection while holding one. ` +
        "Reserve it before the transaction, or raise the pool's max.";
      limit.abort(new DatabaseException("E_DATABASE_BUSY", message));
    }, this.queueTimeout * 1000);
    try {
      return await pool.reserve({ signal: signal ? AbortSignal.any([signal, limit.signal]) : limit.signal });
    } finally {
      clearTimeout(timer);
    }
  }

  /** Lets queries and transactions that are already waiting finish, for at most `timeout` seconds. */
  async close(options: { timeout?: number } = {}): Promise<void> {
    const { gate } = this.driver;
    const mustWait = gate?.isWantedBy(this) && options.timeout !== 0 && !this.scopeFor(undefined);
    if (!gate || !mustWait) return this.driver.close(options);
    const [turn] = await Promise.allSettled([gate.enter(this, options.timeout ?? this.queueTimeout)]);
    try {
      await this.driver.close(options);
    } finally {
      if (turn.status === "fulfilled") gate.leave();
    }
  }

  #gateOf(scope: Scope | undefined): Gate | undefined {
    return scope ? scope.gate : this.driver.gate;
  }

  #mayPass(scope: Scope | undefined, statement: StatementType): boolean {
    const gate = this.#gateOf(scope);
    if (!gate) return true;
    if (statement.fromFile) return false;
    // Another connection's transaction on the same SQLite file holds up only writers.
    return !gate.holder || (!scope && gate.holder !== this && isSelect(statement));
  }

  #send(client: SQL, scope: Scope | undefined, statement: StatementType): Promise<unknown> {
    return scope ? statement.build(client).execute() : this.driver.send(client, statement);
  }

  async #inTurn(
    pin: Scope | undefined,
    work: (client: SQL, scope: Scope | undefined, leave: () => void) => Promise<unknown>,
  ): Promise<unknown> {
    const scope = this.scopeFor(pin);
    let gate = this.#gateOf(scope);
    const leave = (): void => {
      gate?.leave();
      gate = undefined;
    };
    await gate?.enter(this, this.queueTimeout);
    try {
      if (this.scopeFor(pin) === scope) {
        return await work(scope?.client ?? this.driver.client ?? (await this.driver.open()), scope, leave);
      }
    } finally {
      leave();
    }
    // The scope ended during the wait.
    return this.#inTurn(pin, work);
  }

  /** A nested transaction that nobody awaited ends first, or half of it would be committed. */
  async #close(scope: Scope): Promise<void> {
    const { gate } = scope;
    const busy = gate.holder !== undefined;
    try {
      if (busy) await gate.enter(this, this.queueTimeout);
    } finally {
      scope.open = false;
    }
    if (busy) gate.leave();
  }
}
