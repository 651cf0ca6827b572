import { randomBytes } from "node:crypto";
import { DatabaseException } from "@bannock/database";
import type { SQL } from "bun";
import { firstColumn, succeeds } from "./catalogue.js";
import { connectToChange } from "./connect.js";

/** A savepoint outlives its own statement only inside a transaction. */
export async function abandonServerTransaction(sql: SQL): Promise<boolean> {
  const wasOpen = await succeeds(
    sql.unsafe("savepoint bannock_probe").then(() => sql.unsafe("release savepoint bannock_probe")),
  );
  await sql.unsafe("rollback");
  return wasOpen;
}

export async function withServerScratch<Result>(
  sql: SQL,
  {
    url,
    currentDatabase,
    dropOptions,
  }: { url: string | undefined; currentDatabase: string; dropOptions: string },
  work: (scratch: SQL) => Promise<Result>,
): Promise<Result> {
  const database = `bannock_verify_${randomBytes(8).toString("hex")}`;
  await sql.unsafe(`create database ${database}`);
  try {
    await using scratch = connectToChange(url, { database });
    const [reached] = await firstColumn(scratch.unsafe(`select ${currentDatabase}`));
    if (reached !== database) {
      throw new DatabaseException(
        "E_DATABASE_URL",
        `The URL leads to ${reached} even when ${database} is asked for.`,
      );
    }
    return await work(scratch);
  } finally {
    await sql.unsafe(`drop database ${database} ${dropOptions}`);
  }
}
