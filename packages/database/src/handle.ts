/*
 * A handle is what users hold: an object with every member of a `Bun.SQL`. The one from `connect` is bound to no
 * scope. A `tx` is bound to its transaction or savepoint, and a reserved one to its connection.
 */
import { type ReservedSQL, SQL, type TransactionSQL } from "bun";
import type { Connection } from "./connection.js";
import { createLazyQuery, getFragmentClient, type IRouter } from "./lazy-query.js";
import type { TransactionRequestType } from "./run-transaction.js";
import type { Scope } from "./scope.js";
import { Statement, type ValuesType } from "./statement.js";
import { noteEmptyList, refuseUnevenRows, settleEmptyLists } from "./values.js";

type CallbackType = (sql: SQL) => unknown;

const OWNER = Symbol("owner");
export type OwnerType = { connection: Connection; bound: Scope | undefined };

/** The connection and scope behind a handle, if this package made it. */
export function findOwner(sql: SQL): OwnerType | undefined {
  return (sql as SQL & { [OWNER]?: OwnerType })[OWNER];
}

export const isTransaction = (client: SQL): client is TransactionSQL => "savepoint" in client;

function createQueryMethods(router: IRouter): Pick<SQL, "unsafe" | "file"> {
  const tag = (first: unknown, ...rest: unknown[]): unknown => {
    if (Array.isArray(first) && Object.hasOwn(first, "raw") && Array.isArray(Reflect.get(first, "raw"))) {
      const pieces = settleEmptyLists(first as unknown as TemplateStringsArray, rest);
      return createLazyQuery(router, new Statement(pieces, rest));
    }
    // Anything else is an identifier or a helper, which never runs by itself.
    const helper: unknown = getFragmentClient()(first as TemplateStringsArray, ...rest);
    if (Array.isArray(first) && rest.length === 0) refuseUnevenRows(helper as SQL.Helper<unknown>);
    if (Array.isArray(first) && first.length === 0) noteEmptyList(helper as object);
    return helper;
  };
  return Object.assign(tag, {
    unsafe(text: string, values?: ValuesType): SQL.Query<never> {
      const copy = Array.isArray(values) ? [...values] : (values ?? undefined);
      return createLazyQuery(router, new Statement(text, copy)) as SQL.Query<never>;
    },
    file: (path: string, values?: ValuesType) =>
      createLazyQuery(router, new Statement(path, values, true)) as SQL.Query<never>,
  });
}

function createTransactionMethods({ connection, bound }: OwnerType): object {
  const run = (request: Omit<TransactionRequestType, "callback">, callback: CallbackType): Promise<unknown> =>
    connection.begin({ ...request, callback: (scope) => callback(createHandle(connection, scope)) }, bound);

  const begin = (first: string | CallbackType, second?: CallbackType): Promise<unknown> => {
    const mode = typeof first === "string" ? first : connection.driver.beginMode;
    return run(
      {
        kind: { isReadOnly: /\bread\s+only\b/i.test(mode), isDistributed: false },
        transact: (client, work) =>
          isTransaction(client) ? client.savepoint(work) : client.begin(mode, work),
      },
      typeof first === "function" ? first : (second as CallbackType),
    );
  };
  const beginDistributed = (name: string, callback: CallbackType): Promise<unknown> =>
    run(
      {
        kind: { isReadOnly: false, isDistributed: true },
        transact: (client, work) => client.beginDistributed(name, work),
      },
      callback,
    );

  const methods = { begin, transaction: begin, beginDistributed, distributed: beginDistributed };
  return bound?.transaction ? { ...methods, savepoint: begin } : methods;
}

function createClosingMethods({ connection, bound }: OwnerType): object {
  const close = (options?: { timeout?: number }): Promise<void> =>
    bound ? bound.client.close(options) : connection.close(options);
  const release = (bound?.client as Partial<ReservedSQL> | undefined)?.release;
  if (!release) return { close, end: close, [Symbol.asyncDispose]: () => close() };
  return { close, end: close, release, [Symbol.dispose]: release, [Symbol.asyncDispose]: release };
}

/** A complete `Bun.SQL` whose queries go where `connection` sends them. */
export function createHandle(connection: Connection, bound?: Scope): SQL {
  const { driver } = connection;
  const owner = { connection, bound };
  const findClient = (): SQL => connection.findScope(bound)?.client ?? driver.client;
  const tag = createQueryMethods({ run: (statement) => connection.run(statement, bound), findClient });
  const handle: SQL = Object.setPrototypeOf(tag, SQL.prototype);
  const otherMethods: Partial<SQL> = {
    options: driver.options as SQL["options"],
    array: (values, type) => findClient().array(values, type),
    json: (value) => findClient().json(value),
    flush: () => findClient().flush(),
    commitDistributed: (name) => connection.whenOpen(() => findClient().commitDistributed(name)),
    rollbackDistributed: (name) => connection.whenOpen(() => findClient().rollbackDistributed(name)),
    listen: (...parameters) => (driver.openListener?.() ?? driver.client).listen(...parameters),
    notify(channel, payload = "") {
      const isSendable = typeof channel === "string" && channel !== "" && typeof payload === "string";
      // Bun refuses the rest, and says why.
      if (driver.options.adapter !== "postgres" || !isSendable) return findClient().notify(channel, payload);
      return handle.unsafe("select pg_notify($1, $2)", [channel, payload]).execute();
    },
    async connect() {
      await connection.whenOpen(() => (bound?.client ?? driver.client).connect());
      return handle;
    },
    async reserve(options) {
      return createHandle(connection, await connection.reserve(bound, options?.signal)) as ReservedSQL;
    },
  };
  Object.defineProperty(handle, OWNER, { value: owner });
  return Object.assign(handle, otherMethods, createTransactionMethods(owner), createClosingMethods(owner));
}
