import { type ReservedSQL, SQL } from "bun";
import { type Connection, isTransaction, type OpenerType, Scope } from "./connection.js";
import { fragments, type IRouter, lazyQuery } from "./lazy-query.js";

type CallbackType = (sql: SQL) => unknown;
type ValuesType = unknown[] | Record<string, unknown>;

const OWNER = Symbol("owner");
type OwnerType = { connection: Connection; pin: Scope | undefined };

/** The connection behind a handle, if this package made it. */
export function ownerOf(sql: SQL): OwnerType | undefined {
  return (sql as SQL & { [OWNER]?: OwnerType })[OWNER];
}

function queryMethods(router: IRouter): object {
  const tag = (first: unknown, ...values: unknown[]): unknown => {
    const build = (sql: SQL): SQL.Query<unknown> => sql(first as TemplateStringsArray, ...values);
    const isTemplate = Array.isArray(first) && "raw" in first;
    // Anything else is an identifier or a helper, which never runs by itself.
    return isTemplate ? lazyQuery(router, { text: first, fromFile: false, build }) : build(fragments);
  };
  return Object.assign(tag, {
    unsafe(text: string, values?: ValuesType): unknown {
      const copy = Array.isArray(values) ? [...values] : values;
      return lazyQuery(router, { text: [text], fromFile: false, build: (sql) => sql.unsafe(text, copy) });
    },
    file: (path: string, values?: ValuesType): unknown =>
      lazyQuery(router, { text: [], fromFile: true, build: (sql) => sql.file(path, values) }),
  });
}

function transactionMethods(connection: Connection, pin: Scope | undefined): object {
  const enter = (opener: OpenerType, callback: CallbackType): Promise<unknown> =>
    connection.enter(pin, opener, (scope) => callback(createHandle(connection, scope)));

  const begin = (first: string | CallbackType, second?: CallbackType): Promise<unknown> => {
    const mode = typeof first === "string" ? first : connection.driver.beginMode;
    const opener: OpenerType = (client, work) =>
      isTransaction(client) ? client.savepoint(work) : client.begin(mode, work);
    return enter(opener, typeof first === "function" ? first : (second as CallbackType));
  };
  const beginDistributed = (name: string, callback: CallbackType): Promise<unknown> =>
    enter((client, work) => client.beginDistributed(name, work), callback);

  const methods = { begin, transaction: begin, beginDistributed, distributed: beginDistributed };
  return pin && isTransaction(pin.client) ? { ...methods, savepoint: begin } : methods;
}

function lifeMethods(connection: Connection, pin: Scope | undefined): object {
  const close = (options?: { timeout?: number }): Promise<void> =>
    pin ? pin.client.close(options) : connection.close(options);
  const release = (pin?.client as Partial<ReservedSQL> | undefined)?.release;
  const dispose = release ?? ((): Promise<void> => close());
  return {
    close,
    end: close,
    [Symbol.asyncDispose]: dispose,
    ...(release && { release, [Symbol.dispose]: release }),
  };
}

/** A complete `Bun.SQL` whose queries go where `connection` sends them. */
export function createHandle(connection: Connection, pin?: Scope): SQL {
  const { driver } = connection;
  // Only SQLite can lack a client, and `fragments` answers as SQLite does.
  const target = (): SQL => connection.scopeFor(pin)?.client ?? driver.client ?? fragments;
  const handle: SQL = Object.setPrototypeOf(
    queryMethods({ run: (statement) => connection.run(statement, pin), target }),
    SQL.prototype,
  );
  const passedOn: Partial<SQL> = {
    options: driver.options as SQL["options"],
    array: (values, type) => target().array(values, type),
    json: (value) => target().json(value),
    listen: (channel, onNotify, onListen) => target().listen(channel, onNotify, onListen),
    notify: (channel, payload) => target().notify(channel, payload),
    commitDistributed: (name) => target().commitDistributed(name),
    rollbackDistributed: (name) => target().rollbackDistributed(name),
    flush: () => target().flush(),
    async connect() {
      await (pin?.client ?? (await driver.open())).connect();
      return handle;
    },
    async reserve(options) {
      const reserved = await connection.reserve(pin, options?.signal);
      return createHandle(connection, new Scope(reserved, undefined)) as ReservedSQL;
    },
  };
  Object.defineProperty(handle, OWNER, { value: { connection, pin } });
  return Object.assign(handle, passedOn, transactionMethods(connection, pin), lifeMethods(connection, pin));
}
