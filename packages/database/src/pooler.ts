/*
 * A pooler in transaction mode, such as PgBouncer, gives each transaction whichever server connection is free.
 * A statement that one client has named can then be run by another, which gets the wrong query's rows.
 *
 * We tell a pooler from a server by asking for a setting of our own at login. PostgreSQL keeps it, also behind
 * a plain TCP proxy. A pooler refuses the login, or drops the setting.
 */
import { SQL } from "bun";
import { Statement } from "./statement.js";
import { isDatabaseUnavailable } from "./unavailable.js";

const SETTING = "bannock.direct";
// A wrong user or password, and an unknown database.
const REFUSED_LOGIN = /^(28...|3D000)$/;

const pooled = new WeakSet<SQL.Options>();

export function notePooler(options: SQL.Options): void {
  pooled.add(options);
}

/** Whether a pooler was named in the URL, or has shown itself. Ask once the connection is open. */
export function isBehindPooler(sql: SQL): boolean {
  return pooled.has(sql.options);
}

/** Options for a connection that PgBouncer refuses, so that named statements never go through it. */
export function requireDirect(options: SQL.PostgresOrMySQLOptions): SQL.PostgresOrMySQLOptions {
  return { ...options, connection: { ...options.connection, [SETTING]: "on" } };
}

export function isRefusalOfDirect(error: unknown): boolean {
  return error instanceof SQL.PostgresError && error.message.includes(SETTING);
}

/**
 * `ask` runs a query through a client that was made with `requireDirect`. This rejects when the server cannot be
 * reached, so that it is asked again.
 */
export async function detectPooler(ask: (statement: Statement) => Promise<unknown>): Promise<boolean> {
  // With no values it is sent as plain text, and not named.
  const statement = new Statement(`show ${SETTING}`, undefined);
  statement.rows = "values";
  try {
    const [row] = (await ask(statement)) as string[][];
    return row?.[0] !== "on";
  } catch (error) {
    if (isRefusalOfDirect(error)) return true;
    const state = error instanceof SQL.PostgresError ? error.errno : undefined;
    if (state === undefined || REFUSED_LOGIN.test(state) || isDatabaseUnavailable(error)) throw error;
    // Something that is not PostgreSQL has answered, and doing without names is safe with anything.
    return true;
  }
}
