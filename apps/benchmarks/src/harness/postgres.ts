import { SQL } from "bun";

export type ScratchDatabaseType = AsyncDisposable & { url: string };

async function administer(url: string, statement: string): Promise<void> {
  await using sql = new SQL(url, { max: 1 });
  await sql.unsafe(statement);
}

/** A new PostgreSQL database, which is dropped when disposed. `scripts/bench.ts` provides the server. */
export async function openPostgres(): Promise<ScratchDatabaseType> {
  const server = process.env.TEST_POSTGRES_URL;
  if (!server) {
    throw new Error("This suite needs PostgreSQL: apt install postgresql, or set TEST_POSTGRES_URL.");
  }
  const name = `bannock_bench_${crypto.randomUUID().slice(0, 8)}`;
  await administer(server, `create database ${name}`);
  return {
    url: Object.assign(new URL(server), { pathname: `/${name}` }).href,
    [Symbol.asyncDispose]: () => administer(server, `drop database ${name} with (force)`),
  };
}
