import { withDeadline } from "@bannock/common/deadline";
import type { ReservedSQL, SQL } from "bun";
import { DatabaseException } from "./errors.js";

/** Begins a transaction or savepoint on `client`, runs `work` with its own client, and commits or rolls back. */
export type TransactorType = (client: SQL, work: (inner: SQL) => Promise<unknown>) => Promise<unknown>;

/** How long one reserved connection may take to answer. If it takes longer, it is closed. */
export class TimeLimit {
  #exceeded: DatabaseException | undefined;

  constructor(
    private readonly connection: ReservedSQL,
    private readonly seconds: number,
    private readonly onExceeded: () => void,
  ) {}

  /** `spent` is the milliseconds of the limit that have already gone on waiting for the connection. */
  watch<Answer>(answer: Promise<Answer>, spent = 0): Promise<Answer> {
    return withDeadline(answer, Math.max(this.seconds * 1000 - spent, 1), () => {
      this.#exceeded = new DatabaseException(
        "E_DATABASE_TIMEOUT",
        `The database did not answer within ${this.seconds} s, so that connection was closed. ` +
          "A write may still have been made. If the query is only slow, raise queryTimeout.",
      );
      void this.connection.close();
      this.onExceeded();
      throw this.#exceeded;
    });
  }

  /** Limits the statements that begin and end a transaction, and not the work between them. */
  watchTransactor(transact: TransactorType): TransactorType {
    return async (client, work) => {
      const begun = Promise.withResolvers<void>();
      const worked = Promise.withResolvers<void>();
      const outcome = transact(client, (inner) => {
        begun.resolve();
        return work(inner).finally(worked.resolve);
      }).catch((error) => {
        // Bun says only that the connection was closed.
        throw this.#exceeded ?? error;
      });
      await this.watch(Promise.race([begun.promise, outcome]));
      await Promise.race([worked.promise, outcome]);
      return this.watch(outcome);
    };
  }
}

/** Takes a connection from `pool`, or rejects with what `whenLate` returns. */
export async function reserveWithin(
  pool: SQL,
  { seconds, signal, whenLate }: { seconds: number; signal?: AbortSignal | undefined; whenLate(): Error },
): Promise<ReservedSQL> {
  const late = new AbortController();
  const reserving = pool.reserve({ signal: signal ? AbortSignal.any([signal, late.signal]) : late.signal });
  return withDeadline(reserving, seconds * 1000, () => {
    const error = whenLate();
    late.abort(error);
    throw error;
  });
}
