import { SQL } from "bun";
import { DatabaseException, listCauses } from "./errors.js";

const DRIVER_CODE = /^ERR_(POSTGRES|MYSQL|SQLITE)_(CONNECTION_[A-Z_]+|IDLE_TIMEOUT|LIFETIME_TIMEOUT)$/;
// Connection exceptions, too many connections, stopping or starting, and a transaction that idled too long.
const POSTGRES_STATE = /^(080..|53300|57P0[1235]|25P03)$/;
// Too many connections (for the server, the user, the account), shutting down, connection killed.
const MYSQL_ERRORS = [1040, 1203, 1226, 1053, 1927];
// What PgBouncer says when waiting will not help.
const POOLER_MISCONFIGURED =
  /authentication failed|no such (user|database)|config error|not allowed|required/i;

/** Writes that were refused in a transaction that the program began as read only. */
const askedFor = new WeakSet<object>();

export function markAsAskedFor(error: unknown): void {
  if (error instanceof Error) askedFor.add(error);
}

/** PgBouncer gives all its own errors the state of a malformed message. Only PostgreSQL's name a routine. */
function isPoolerOutage({ errno, routine, message }: SQL.PostgresError): boolean {
  if (errno !== "08P01" || routine !== undefined || POOLER_MISCONFIGURED.test(message)) return false;
  // Our own setting is dropped after its first refusal. The user's will be refused again.
  return !message.startsWith("unsupported startup parameter") || message.includes("bannock.");
}

/** Whether the connection that a query was on, or was waiting for, is gone. */
export function isConnectionLost(error: unknown): boolean {
  if (error instanceof DatabaseException) return error.code === "E_DATABASE_TIMEOUT";
  if (error instanceof SQL.SQLiteError) return DRIVER_CODE.test(error.code);
  if (error instanceof SQL.PostgresError) {
    return DRIVER_CODE.test(error.code) || POSTGRES_STATE.test(error.errno ?? "") || isPoolerOutage(error);
  }
  if (error instanceof SQL.MySQLError) {
    return DRIVER_CODE.test(error.code) || MYSQL_ERRORS.includes(error.errno ?? 0);
  }
  return false;
}

/** Whether a write was refused because the database takes none, as after a failover. */
export function isReadOnly(error: unknown): boolean {
  if (!(error instanceof SQL.SQLError) || askedFor.has(error)) return false;
  if (error instanceof SQL.SQLiteError) return error.code.startsWith("SQLITE_READONLY");
  if (error instanceof SQL.PostgresError) return error.errno === "25006";
  if (!(error instanceof SQL.MySQLError)) return false;
  // 1290 is for any option that forbids a statement, and names it.
  if (error.errno === 1290) return /read.only/i.test(error.message);
  return error.errno === 1792 || error.errno === 1836;
}

function isOutage(error: Error): boolean {
  if (error instanceof DatabaseException) return error.status === 503;
  if (error instanceof SQL.SQLiteError && /^SQLITE_(BUSY|CANTOPEN)/.test(error.code)) return true;
  return isConnectionLost(error) || isReadOnly(error);
}

/**
 * Whether a query failed because the database is unreachable, too busy or read-only, so that a later try may work.
 *
 * @example
 * const status = isDatabaseUnavailable(error) ? 503 : 500;
 */
export function isDatabaseUnavailable(error: unknown): boolean {
  return listCauses(error).some(isOutage);
}
