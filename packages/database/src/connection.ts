/*
 * Decides where each query goes, and when.
 *
 * A scope is a transaction, a savepoint, a reservation or a session: work that stays on one connection (scope.ts).
 *
 * Where: to the innermost open scope of this database in the async context, or else to the driver. A handle such
 * as `tx` is bound to its scope: its queries go there, or to a savepoint within it. "Late work", which a callback
 * left running, passes over the scope that has ended, unless that scope claims it in order to refuse it.
 *
 * When: at once, with two exceptions.
 * - The driver is not open yet. The first use opens it, and all work waits for that, in order.
 * - A transaction has the connection to itself, and holds the lock that says so. A savepoint holds the lock of
 *   the scope around it, and a transaction on SQLite holds the driver's. A server's pool needs none.
 *   All `Connection`s to one SQLite file share that lock.
 */
import { withDeadline } from "@bannock/common/deadline";
import type { IDriver, ReservationType } from "./driver.js";
import { DatabaseException } from "./errors.js";
import type { Lock } from "./lock.js";
import { runTransaction, type TransactionRequestType } from "./run-transaction.js";
import { Scope } from "./scope.js";
import type { Statement } from "./statement.js";

const QUEUE_TIMEOUT_SECONDS = 30;

const SELECT = /^\s*select\b/i;

export class Connection {
  /** Set by `observeQueries`. It is given each statement, and the function that runs it. */
  aroundQuery: ((statement: Statement, run: () => Promise<unknown>) => Promise<unknown>) | undefined;
  #isOpen = false;
  #opening: Promise<void> | undefined;

  constructor(
    readonly driver: IDriver,
    private readonly queueTimeout: number = QUEUE_TIMEOUT_SECONDS,
  ) {}

  /** The scope that a query would go to now, through a handle that is bound to `bound` or to none. */
  findScope(bound: Scope | undefined): Scope | undefined {
    const scope = Scope.find(this.#takesQueries);
    if (bound && !scope?.isWithin(bound)) return bound;
    return scope;
  }

  run(statement: Statement, bound: Scope | undefined): Promise<unknown> {
    if (statement.isFile) {
      // Bound to the present scope, so that it cannot slip out of a transaction while the file is read.
      const scope = this.findScope(bound);
      return statement.readFile().then(() => this.run(statement, scope));
    }
    if (this.aroundQuery) return this.aroundQuery(statement, () => this.#route(statement, bound));
    return this.#route(statement, bound);
  }

  /** Runs a transaction, or within one a savepoint. It settles once the scope's outcome listeners have run. */
  async begin(request: TransactionRequestType, bound: Scope | undefined): Promise<unknown> {
    let begun: Scope | undefined;
    const callback = (scope: Scope): unknown => {
      begun = scope;
      return request.callback(scope);
    };
    try {
      return await this.#holdingLock(bound, (parent) => this.#transact({ ...request, callback }, parent));
    } finally {
      // The lock is free by now, so a listener can make queries.
      for (const listener of begun?.listeners.splice(0) ?? []) await listener(begun?.state === "committed");
    }
  }

  /** Sends every query that `work` makes to one connection, with no `queryTimeout`. See `withSession`. */
  runSession(work: () => Promise<unknown>): Promise<unknown> {
    return this.#holdingLock(undefined, async (parent) => {
      const { driver, client } = parent ?? { driver: this.driver, client: this.driver.client };
      const reserved = driver.lock ? undefined : await client.reserve();
      const scope = new Scope({ driver, client: reserved ?? client, parent, isSession: true });
      try {
        return await scope.enter(work);
      } finally {
        // A session has nothing to roll back.
        scope.state = "committed";
        await reserved?.close();
      }
    });
  }

  /** A scope for a connection of its own, which only handles that are bound to it use. */
  async reserve(bound: Scope | undefined, signal: AbortSignal | undefined): Promise<Scope> {
    const reservation = await this.whenOpen(() =>
      this.findScope(bound) ? this.#reserveSecond(signal) : this.driver.reserve(signal),
    );
    return new Scope({ driver: this.driver, ...reservation });
  }

  /** Runs `work` once the driver is open. If opening fails, the next use tries again. */
  whenOpen<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#isOpen) return work();
    this.#opening ??= this.driver.open().then(
      () => {
        this.#isOpen = true;
        this.#opening = undefined;
      },
      (error) => {
        this.#opening = undefined;
        throw error;
      },
    );
    return this.#opening.then(work);
  }

  /** Lets queries and transactions that are already waiting finish, for at most `timeout` seconds. */
  async close(options: { timeout?: number } = {}): Promise<void> {
    const seconds = options.timeout ?? this.queueTimeout;
    if (this.#opening) await Promise.allSettled([withDeadline(this.#opening, seconds * 1000, () => {})]);
    const { lock } = this.driver;
    // From inside a transaction it would wait for itself.
    const mustWait = lock?.isHeldOrAwaitedBy(this) && seconds !== 0 && !this.findScope(undefined);
    if (!lock || !mustWait) return this.driver.close(options);
    const [turn] = await Promise.allSettled([lock.acquire(this, seconds)]);
    try {
      await this.driver.close(options);
    } finally {
      if (turn.status === "fulfilled") lock.release();
    }
  }

  readonly #takesQueries = (scope: Scope): boolean =>
    scope.belongsTo(this.driver) && (scope.state === "open" || scope.refusesLateWork);

  #findLock(scope: Scope | undefined): Lock | undefined {
    return scope ? scope.lock : this.driver.lock;
  }

  #route(statement: Statement, bound: Scope | undefined): Promise<unknown> {
    const scope = this.findScope(bound);
    if (!scope && !this.#isOpen) return this.whenOpen(() => this.#route(statement, bound));
    if (!this.#mustWait(statement, scope)) return (scope ?? this.driver).send(statement);
    // Once sent, a query keeps its place on the connection. The wrapper frees the lock before the answer comes.
    const sending = this.#holdingLock(bound, async (ready) => ({
      answer: (ready ?? this.driver).send(statement),
    }));
    return sending.then(({ answer }) => answer);
  }

  #mustWait(statement: Statement, scope: Scope | undefined): boolean {
    const holder = this.#findLock(scope)?.holder;
    if (!holder) return false;
    // Another connection's transaction on the same SQLite file holds up only writers.
    const isAnotherConnection = !scope && holder !== this;
    if (isAnotherConnection) return !SELECT.test(statement.beginning);
    return true;
  }

  /** Runs `work` with the scope that it belongs to, while nobody else uses that scope's connection. */
  async #holdingLock<Result>(
    bound: Scope | undefined,
    work: (scope: Scope | undefined) => Promise<Result>,
  ): Promise<Result> {
    const scope = this.findScope(bound);
    if (!scope && !this.#isOpen) return this.whenOpen(() => this.#holdingLock(bound, work));
    const lock = this.#findLock(scope);
    if (!lock) return work(scope);
    await lock.acquire(this, this.queueTimeout);
    try {
      if (this.findScope(bound) === scope) return await work(scope);
    } finally {
      lock.release();
    }
    // The scope ended during the wait, so this has become late work.
    return this.#holdingLock(bound, work);
  }

  async #transact(request: TransactionRequestType, parent: Scope | undefined): Promise<unknown> {
    const { driver, queueTimeout } = this;
    if (parent) {
      const place = { driver: parent.driver, client: parent.client, timeLimit: parent.timeLimit, parent };
      return runTransaction(place, request, queueTimeout);
    }
    // Only `queryTimeout` needs the connection in hand. Otherwise the client picks one itself.
    if (!driver.isTimed) {
      return runTransaction({ driver, client: driver.client, timeLimit: undefined }, request, queueTimeout);
    }
    const { client, timeLimit } = await driver.reserve();
    using reserved = client;
    return await runTransaction({ driver, client: reserved, timeLimit }, request, queueTimeout);
  }

  /** A caller that already holds a connection may be waiting for itself, so its wait has a limit. */
  #reserveSecond(signal: AbortSignal | undefined): Promise<ReservationType> {
    const late = new AbortController();
    const reserving = this.driver.reserve(signal ? AbortSignal.any([signal, late.signal]) : late.signal);
    return withDeadline(reserving, this.queueTimeout * 1000, () => {
      late.abort();
      throw new DatabaseException(
        "E_DATABASE_BUSY",
        `Waited ${this.queueTimeout} s to reserve a second connection while holding one. ` +
          "Reserve it before the transaction, or raise the pool's max.",
      );
    });
  }
}
