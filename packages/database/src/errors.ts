import { Exception } from "@bannock/exception";

export type DatabaseErrorCodeType =
  | "E_DATABASE_URL"
  | "E_DATABASE_UNAVAILABLE"
  | "E_DATABASE_BUSY"
  | "E_DATABASE_CLOSED"
  | "E_DATABASE_TRANSACTION";

const UNAVAILABLE = new Set<DatabaseErrorCodeType>([
  "E_DATABASE_UNAVAILABLE",
  "E_DATABASE_BUSY",
  "E_DATABASE_CLOSED",
]);

/** A fault in the connection itself. A query that the database refuses rejects with Bun's own error. */
export class DatabaseException extends Exception {
  override name = "DatabaseException";

  constructor(code: DatabaseErrorCodeType, message: string, options: { cause?: unknown } = {}) {
    super(message, { ...options, code, status: UNAVAILABLE.has(code) ? 503 : 500, expose: false });
  }
}

const MAX_CAUSES = 8;

/** The error and its causes, since query builders wrap the driver's error. */
export function causesOf(error: unknown): Error[] {
  const chain: Error[] = [];
  for (let link = error; link instanceof Error && chain.length < MAX_CAUSES; link = link.cause)
    chain.push(link);
  return chain;
}
