import type { SQL } from "bun";

export function quote(name: string, mark = '"'): string {
  return mark + name.replaceAll(mark, mark + mark) + mark;
}

/** The first column of each row, as text. */
export async function firstColumn(query: SQL.Query<unknown[][]>): Promise<string[]> {
  return (await query.values()).map(([value]) => String(value));
}

/** The lines that `queries` select, each on one line. */
export async function linesFrom(sql: SQL, queries: string[]): Promise<string[]> {
  const lines: string[] = [];
  for (const query of queries) lines.push(...(await firstColumn(sql.unsafe(query))));
  return lines.map((line) => line.replace(/\s+/g, " ").trim());
}

export async function succeeds(query: PromiseLike<unknown>): Promise<boolean> {
  const [outcome] = await Promise.allSettled([query]);
  return outcome.status === "fulfilled";
}
