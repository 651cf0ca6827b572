import type { Database, SQLQueryBindings, Statement as SqliteStatement } from "bun:sqlite";
import { SQL } from "bun";
import type { Statement } from "./statement.js";
import { steadyPlan } from "./steady-plan.js";

const MAX_STATEMENTS = 256;
const MAX_TEXT_LENGTH = 16_384;
/** A statement holds on to the values of its last run. */
const MAX_VALUE_SIZE = 16_384;

const PLAIN_COMMAND = /^\s*(select|insert|update|delete|replace|with)\b/i;
const CREATE_INDEX = /\bcreate\s+(unique\s+)?index\b/i;
const SECOND_STATEMENT = /;\s*\S/;

type ResultType = unknown[] & SQL.ResultMetadata;
/** The class of Bun's results, which it does not export. */
export type ResultClassType = new (rows?: unknown[]) => ResultType;

type KeptType = {
  prepared: SqliteStatement;
  command: string;
  valueCount: number;
  returnsRows: boolean;
  writes: boolean;
  runs: number;
};

function hasLargeValue(values: unknown[]): boolean {
  for (const value of values) {
    if (typeof value === "string" && value.length > MAX_VALUE_SIZE) return true;
    if (ArrayBuffer.isView(value) && value.byteLength > MAX_VALUE_SIZE) return true;
  }
  return false;
}

/** The error that `Bun.SQL` makes of one from `bun:sqlite`. */
function toSqlError(error: unknown): unknown {
  if (!(error instanceof Error) || error.name !== "SQLiteError") return error;
  const { code = "SQLITE_ERROR", errno = 1, byteOffset } = error as Partial<SQL.SQLiteError>;
  return new SQL.SQLiteError(error.message, { code, errno, byteOffset });
}

/**
 * `Bun.SQL` compiles an SQLite statement anew for each run, which takes as long as running a small one. This keeps
 * them by their text, and gives the same results. SQLite compiles one again by itself when the schema changes.
 */
export class KeptStatements {
  readonly #byText = new Map<string, KeptType>();

  constructor(
    private readonly database: Database,
    private readonly Result: ResultClassType,
  ) {}

  /** The result, or `undefined` if nothing was run because this statement is not one to keep. */
  run(text: string, values: unknown[], shape: Statement["rows"]): ResultType | undefined {
    if (hasLargeValue(values)) return undefined;
    const kept = this.#byText.get(text) ?? this.#keep(text);
    // Given no values, a statement would run with those of its last caller.
    if (!kept || kept.valueCount !== values.length) return undefined;
    try {
      kept.runs += 1;
      // Not before the second run, so that a statement which runs once is compiled once.
      if (kept.runs === 2) kept.prepared = steadyPlan(this.database, text, kept.prepared);
      const bindings = values as SQLQueryBindings[];
      const result = kept.returnsRows ? this.#read(kept, bindings, shape) : this.#write(kept, bindings);
      result.command = kept.command;
      return result;
    } catch (error) {
      throw toSqlError(error);
    }
  }

  /** SQLite does not let go of its file while a statement is left. */
  clear(): void {
    for (const { prepared } of this.#byText.values()) prepared.finalize();
    this.#byText.clear();
  }

  #read({ prepared, writes }: KeptType, values: SQLQueryBindings[], shape: Statement["rows"]): ResultType {
    const rows = prepared[shape === "objects" ? "all" : shape](values as never);
    const result = new this.Result(rows);
    result.count = rows.length;
    result.affectedRows = writes ? rows.length : 0;
    if (writes) {
      const [row] = this.database.query("select last_insert_rowid()").values();
      result.lastInsertRowid = row?.[0] as number | bigint;
    }
    return result;
  }

  #write({ prepared }: KeptType, values: SQLQueryBindings[]): ResultType {
    const { changes, lastInsertRowid } = prepared.run(values as never);
    return Object.assign(new this.Result(), { count: changes, affectedRows: changes, lastInsertRowid });
  }

  #keep(text: string): KeptType | undefined {
    const command = PLAIN_COMMAND.exec(text)?.[1]?.toUpperCase();
    // A new index can change which plans should be steady.
    if (!command && CREATE_INDEX.test(text)) this.clear();
    if (!command || text.length > MAX_TEXT_LENGTH || SECOND_STATEMENT.test(text)) return undefined;
    let prepared: SqliteStatement;
    try {
      prepared = this.database.prepare(text);
    } catch (error) {
      throw toSqlError(error);
    }
    if (this.#byText.size === MAX_STATEMENTS) this.#dropOldest();
    const { paramsCount: valueCount, reader: returnsRows, readonly } = prepared;
    const kept = { prepared, command, valueCount, returnsRows, writes: !readonly, runs: 0 };
    this.#byText.set(text, kept);
    return kept;
  }

  #dropOldest(): void {
    const [oldest] = this.#byText;
    if (!oldest) return;
    const [text, { prepared }] = oldest;
    prepared.finalize();
    this.#byText.delete(text);
  }
}
