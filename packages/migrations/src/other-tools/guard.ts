// Keeps `up` from running what another tool has run. That tool's table is never written to, so it goes on
// listing a migration after `down` has reverted it. Such versions are noted in a table of their own.
import { MigrationException } from "../errors.js";
import type { ContextType } from "../run/context.js";
import type { EntryType } from "../run/entries.js";
import { firstColumn } from "../schema-tools/catalogue.js";
import { describeMigration, type MigrationType } from "../source/migration.js";
import { compareVersions, trimZeros } from "../version.js";
import { findOtherHistories, type OtherHistoryType } from "./find-histories.js";

const ADOPT = 'Run "bannock migrate adopt" to take over that history, which runs nothing.';
const ADOPT_BY_HAND =
  'Record what has run with "bannock migrate adopt --to <version>". If that table is about other migrations, ' +
  'run "bannock migrate up --ignore-other-history".';

function listClaimed({ claims }: OtherHistoryType): Set<MigrationType | undefined> {
  return new Set(claims.flatMap(({ migrations }) => migrations));
}

function findRevertedTable({
  tools,
  history,
}: ContextType): Promise<{ reference: string; columns: string[] }> {
  return tools.findTable(history.nameSideTable("reverted"));
}

/** The versions that were reverted here while another tool's history listed them. */
export async function readReverted(context: ContextType): Promise<Set<string>> {
  const { reference, columns } = await findRevertedTable(context);
  if (columns.length === 0) return new Set();
  return new Set(await firstColumn(context.sql.unsafe(`select version from ${reference}`)));
}

/** Call it before reverting `entries`. If that then fails, the note is harmless: they are still applied. */
export async function noteReverted(context: ContextType, entries: EntryType[]): Promise<void> {
  if (entries.length === 0) return;
  const { sql, tools } = context;
  const claimed = (await findOtherHistories(context)).map(listClaimed);
  const listed = entries.filter(({ migration }) => claimed.some((migrations) => migrations.has(migration)));
  if (listed.length === 0) return;
  const { reference } = await findRevertedTable(context);
  await sql.unsafe(
    `create table if not exists ${reference} (version ${tools.keyType} not null primary key) ${tools.tableOptions}`,
  );
  const versions = new Set(listed.map(({ version }) => trimZeros(version)));
  for (const version of versions.difference(await readReverted(context))) {
    await sql`insert into ${sql.unsafe(reference)} (version) values (${version})`;
  }
}

/** What the folder cannot account for may be a pending file under an earlier name, or before it was squashed. */
function findDoubt({ claims, problem }: OtherHistoryType, pending: EntryType[]): string | undefined {
  const scripts = pending.filter(({ migration }) => migration?.stem);
  if (scripts[0] && problem) return `${problem}, so ${describeMigration(scripts[0])} may have run already`;
  for (const { label, version, migrations } of claims) {
    if (migrations.length > 0) continue;
    const older = scripts.find(
      (entry) => version === undefined || compareVersions(entry.version, version) <= 0,
    );
    if (older) {
      return `lists ${label}, which is not in the folder, so ${describeMigration(older)} may have run already`;
    }
  }
  return undefined;
}

export async function refuseRunElsewhere(context: ContextType, pending: EntryType[]): Promise<void> {
  if (pending.length === 0) return;
  const histories = await findOtherHistories(context);
  if (histories.length === 0) return;
  const reverted = await readReverted(context);
  const suspects = pending.filter(({ version }) => !reverted.has(trimZeros(version)));
  const isFirstRun = reverted.size === 0 && !context.entries.some(({ row }) => row);
  for (const history of histories) {
    const refuse = (finding: string, advice: string): MigrationException =>
      new MigrationException(
        "E_MIGRATION_OTHER_HISTORY",
        `Nothing was applied: ${history.title} ${finding}. ${advice}`,
      );
    const claimed = listClaimed(history);
    const [first, ...others] = suspects.filter(({ migration }) => claimed.has(migration));
    if (first) {
      const more = others.length > 0 ? ` and ${others.length} more` : "";
      const finding = `shows that ${describeMigration(first)}${more} ran already, and a second run can destroy data`;
      throw refuse(finding, history.tool?.isGuardOnly ? ADOPT_BY_HAND : ADOPT);
    }
    const doubt = isFirstRun && findDoubt(history, suspects);
    if (doubt) throw refuse(doubt, ADOPT_BY_HAND);
  }
}
