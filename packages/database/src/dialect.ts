import type { SQL } from "bun";

export type DialectType = "sqlite" | "postgres" | "mysql";

/**
 * Which SQL a connection or transaction speaks. It takes any `Bun.SQL`; MariaDB counts as `"mysql"`.
 *
 * @example
 * const id = dialectOf(sql) === "postgres" ? sql`serial primary key` : sql`integer primary key`;
 */
export function dialectOf(sql: SQL): DialectType {
  const { adapter = "postgres" } = sql.options;
  return adapter === "mariadb" ? "mysql" : adapter;
}
