import { SQL } from "bun";
import { listCauses } from "./errors.js";

export type ViolationType = {
  kind: "unique" | "foreign-key";
  /** Empty where the database does not say: a foreign key on SQLite, a unique key on MySQL. */
  columns: string[];
  /** The constraint or index, where the database names it. */
  constraint: string | undefined;
};

const namesIn = (list = ""): string[] => (list ? list.replace(/["`]/g, "").split(", ") : []);

function fromSqlite({ code, message }: SQL.SQLiteError): ViolationType | undefined {
  // ON DELETE RESTRICT is reported under the code for triggers.
  if (code.startsWith("SQLITE_CONSTRAINT") && message.startsWith("FOREIGN KEY constraint failed")) {
    return { kind: "foreign-key", columns: [], constraint: undefined };
  }
  if (!/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|ROWID)$/.test(code)) return undefined;
  const subject = message.slice(message.indexOf(": ") + 2);
  const constraint = /^index '(.*)'$/.exec(subject)?.[1];
  const columns = constraint ? [] : namesIn(subject).map((name) => name.slice(name.indexOf(".") + 1));
  return { kind: "unique", columns, constraint };
}

function fromPostgres({ errno, detail = "", constraint }: SQL.PostgresError): ViolationType | undefined {
  if (errno !== "23505" && errno !== "23503" && errno !== "23001") return undefined;
  const columns = namesIn(/^[^(]*\(([^()]*)\)=\(/.exec(detail)?.[1]);
  return { kind: errno === "23505" ? "unique" : "foreign-key", columns, constraint };
}

function fromMysql({ errno = 0, message }: SQL.MySQLError): ViolationType | undefined {
  if (errno === 1062 || errno === 1586) {
    // Anchored at the end, since the duplicate value comes first. MySQL 8 writes `table.key`.
    return { kind: "unique", columns: [], constraint: /for key '(?:[^'.]*\.)?([^']*)'$/.exec(message)?.[1] };
  }
  if (![1216, 1217, 1451, 1452].includes(errno)) return undefined;
  const [, constraint, columns] = /CONSTRAINT `(.*?)` FOREIGN KEY \((.*?)\)/.exec(message) ?? [];
  return { kind: "foreign-key", columns: namesIn(columns), constraint };
}

/**
 * What a failed query violated, on any dialect, or `undefined` for any other error.
 *
 * @example
 * violationOf(error); // { kind: "unique", columns: ["email"], constraint: "users_email_key" }
 */
export function violationOf(error: unknown): ViolationType | undefined {
  for (const cause of listCauses(error)) {
    if (cause instanceof SQL.SQLiteError) return fromSqlite(cause);
    if (cause instanceof SQL.PostgresError) return fromPostgres(cause);
    if (cause instanceof SQL.MySQLError) return fromMysql(cause);
  }
  return undefined;
}

function concerns({ columns, constraint }: ViolationType, name: string): boolean {
  if (columns.includes(name) || constraint === name) return true;
  // With no columns to go by, keys are named after theirs: `email`, or `users_email_key`.
  return columns.length === 0 && `_${constraint ?? ""}_`.includes(`_${name}_`);
}

/**
 * Whether a query broke a unique or primary key; with `name`, one on that column or of that name.
 *
 * @example
 * if (isUniqueViolation(error, "email")) throw new Exception("That address is taken", { status: 409 });
 */
export function isUniqueViolation(error: unknown, name?: string): boolean {
  const violation = violationOf(error);
  return violation?.kind === "unique" && (name === undefined || concerns(violation, name));
}

/**
 * Whether a query referred to a missing row, or removed a row that another refers to.
 *
 * @example
 * if (isForeignKeyViolation(error)) throw new Exception("No such author", { status: 422 });
 */
export function isForeignKeyViolation(error: unknown): boolean {
  return violationOf(error)?.kind === "foreign-key";
}

/** Whether PostgreSQL refused a value, as text or inside JSON, because it cannot store the character NUL. */
export function isNulInText(error: unknown): boolean {
  return listCauses(error).some((cause) => {
    if (!(cause instanceof SQL.PostgresError)) return false;
    if (cause.errno === "22021") return cause.message.includes("0x00");
    return cause.errno === "22P05" && (cause.detail ?? "").includes("\\u0000");
  });
}
