import { connect, dialectOf } from "@bannock/database";
import { addressOf } from "@bannock/database/internal";
import { SQL } from "bun";
import { describeError, MigrationException } from "../errors.js";
import { type ContextType, reach, withContext } from "../run/context.js";
import type { EntryType } from "../run/entries.js";
import { execute } from "../run/execute.js";
import { schemaToolsFor } from "../schema-tools/index.js";
import { loadMigrations } from "../source/load.js";
import type { DirectionType, MigrationOptionsType } from "../types.js";

export type MigrationVerifyOptionsType = Omit<MigrationOptionsType, "sql">;

export type MigrationVerdictType = {
  version: string;
  name: string;
  file: string | undefined;
  /** Empty if its down restores the schema, and it then applies again. */
  problems: string[];
};

function differences(expected: string[], found: string[], [extra, lacking]: [string, string]): string[] {
  const [before, after] = [new Set(expected), new Set(found)];
  return [
    ...Array.from(after.difference(before), (line) => `${extra} ${line}`),
    ...Array.from(before.difference(after), (line) => `${lacking} ${line}`),
  ];
}

async function findProblems(context: ContextType, entry: EntryType): Promise<string[]> {
  const schemaAfter = async (direction: DirectionType): Promise<string[]> => {
    await execute(context, [{ entry, direction }], {});
    return context.tools.describeSchema();
  };
  const before = await context.tools.describeSchema();
  const applied = await schemaAfter("up");
  if (!entry.migration?.down) return ["it has no down"];
  let stage = "down";
  try {
    const left = differences(before, await schemaAfter("down"), ["down leaves", "down does not restore"]);
    if (left.length > 0) return left;
    stage = "a second up, after the down,";
    return differences(applied, await schemaAfter("up"), ["a second up adds", "a second up lacks"]);
  } catch (error) {
    if (!(error instanceof MigrationException)) throw error;
    return [`${stage} fails. ${error.message}`];
  }
}

/** Goes on from the verdicts so far. A faulty down spoils the scratch database, so it may stop short of the end. */
async function verifyRest(context: ContextType, verdicts: MigrationVerdictType[]): Promise<boolean> {
  const done = context.entries.slice(0, verdicts.length);
  await execute(
    context,
    done.map((entry) => ({ entry, direction: "up" })),
    {},
  );
  for (const entry of context.entries.slice(done.length)) {
    const { version, name, file } = entry;
    const problems = await findProblems(context, entry);
    verdicts.push({ version, name, file, problems });
    if (problems.length > 0 && entry.migration?.down) break;
  }
  return verdicts.length >= context.entries.length;
}

/**
 * Runs each migration up, down and up on a scratch database, and gives a verdict on each. It rejects
 * only if one cannot be applied at all. The database at `databaseUrl` is not changed.
 *
 * @example
 * const faulty = (await migrationVerify()).filter(({ problems }) => problems.length > 0);
 */
export async function migrationVerify(
  options: MigrationVerifyOptionsType = {},
): Promise<MigrationVerdictType[]> {
  const { databaseUrl, dir, migrations, tableName } = options;
  await using server = connect(databaseUrl, { max: 1, queryTimeout: 0 });
  // A file that cannot be read stops the run before a database is made.
  await loadMigrations(options, server);
  if (dialectOf(server) !== "sqlite") await reach(server);
  const verdicts: MigrationVerdictType[] = [];
  try {
    for (let isComplete = false; !isComplete; ) {
      isComplete = await schemaToolsFor(server).withScratch(databaseUrl, (sql) =>
        // A schema in the table's name would not exist there or, on MySQL, would be a real database.
        withContext({ sql, dir, migrations, tableName: tableName?.split(".").at(-1) }, "write", (context) =>
          verifyRest({ ...context, isScratch: true }, verdicts),
        ),
      );
    }
  } catch (cause) {
    if (!(cause instanceof SQL.SQLError)) throw cause;
    const message = `Cannot make a scratch database beside ${addressOf(server)}: ${describeError(cause)}`;
    throw new MigrationException("E_MIGRATION_CONNECTION", message, { cause });
  }
  return verdicts;
}
