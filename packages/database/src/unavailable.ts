import { SQL } from "bun";
import { causesOf, DatabaseException } from "./errors.js";

const DRIVER_CODE = /^ERR_(POSTGRES|MYSQL|SQLITE)_(CONNECTION_[A-Z_]+|IDLE_TIMEOUT|LIFETIME_TIMEOUT)$/;
// Connection exceptions (but for 08P01, a malformed query), too many connections, stopping or starting.
const POSTGRES_STATE = /^(080..|53300|57P0[1235])$/;
// Too many connections (for the server, the user, the account), shutting down, connection killed.
const MYSQL_ERRORS = [1040, 1203, 1226, 1053, 1927];

function isOutage(error: Error): boolean {
  if (error instanceof DatabaseException) return error.status === 503;
  if (error instanceof SQL.SQLiteError) {
    return DRIVER_CODE.test(error.code) || /^SQLITE_(BUSY|CANTOPEN)/.test(error.code);
  }
  if (error instanceof SQL.PostgresError) {
    return DRIVER_CODE.test(error.code) || POSTGRES_STATE.test(error.errno ?? "");
  }
  if (error instanceof SQL.MySQLError) {
    return DRIVER_CODE.test(error.code) || MYSQL_ERRORS.includes(error.errno ?? 0);
  }
  return false;
}

/**
 * Whether a query failed because the database is unreachable or too busy, so that a later try may work.
 *
 * @example
 * const status = isDatabaseUnavailable(error) ? 503 : 500;
 */
export function isDatabaseUnavailable(error: unknown): boolean {
  return causesOf(error).some(isOutage);
}
