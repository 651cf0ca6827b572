import { Exception } from "@bannock/exception";

const STATUSES = {
  E_DATABASE_URL: 500,
  E_DATABASE_TRANSACTION: 500,
  E_DATABASE_VALUE: 500,
  E_DATABASE_UNAVAILABLE: 503,
  E_DATABASE_BUSY: 503,
  E_DATABASE_CLOSED: 503,
  E_DATABASE_TIMEOUT: 503,
};

export type DatabaseErrorCodeType = keyof typeof STATUSES;

/** A fault in the connection itself. A query that the database refuses rejects with Bun's own error. */
export class DatabaseException extends Exception {
  override name = "DatabaseException";

  constructor(code: DatabaseErrorCodeType, message: string, options: { cause?: unknown } = {}) {
    super(message, { ...options, code, status: STATUSES[code], expose: false });
  }
}

const MAX_CAUSES = 8;

/** The error and its causes, since query builders wrap the driver's error. */
export function listCauses(error: unknown): Error[] {
  const chain: Error[] = [];
  for (let link = error; link instanceof Error && chain.length < MAX_CAUSES; link = link.cause) {
    chain.push(link);
  }
  return chain;
}
