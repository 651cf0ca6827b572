// How each tool keeps its history, and what that says of the migrations in the folder.
import type { MigrationType } from "../source/migration.js";
import { compareVersions, trimZeros } from "../version.js";
import { matchDrizzleRow } from "./drizzle.js";

/** A row of another tool's table. Every value is text, so that a long number loses no digit. */
export type ForeignRowType = Record<string, string | null | undefined>;

/** One thing that a history says was run. */
export type ClaimType = {
  /** What the tool calls it. */
  label: string;
  /** Those that it stands for. None, if the folder has no such migration. */
  migrations: MigrationType[];
  /** The version that it ran as, where the tool records one. */
  version?: string | undefined;
  hasFailed?: boolean;
};

export type ToolType = {
  name: string;
  table: string;
  /** On PostgreSQL, the schema that the table is in. Otherwise the search path finds it. */
  schema?: string;
  /** The table is this tool's if it has all of these. */
  columns: string[];
  /** What to do about a failed migration. */
  cure?: string;
  /** Its history keeps `up` from running a migration twice, but is not known well enough to be copied. */
  isGuardOnly?: boolean;
  read(rows: ForeignRowType[], migrations: MigrationType[]): ClaimType[];
};

type ReadType = ToolType["read"];

function isTrue(value: ForeignRowType[string]): boolean {
  return /^(1|t|true)$/i.test(value ?? "");
}

/** Gives a function that claims the migration which the tool knows by a label, however its name is spelled. */
function indexBy(
  migrations: MigrationType[],
  listLabels: (migration: MigrationType) => (string | undefined)[],
): (label: ForeignRowType[string]) => ClaimType {
  const normalize = (label: string): string => trimZeros(label).toLowerCase();
  const index = new Map<string, Set<MigrationType>>();
  for (const migration of migrations) {
    for (const label of listLabels(migration)) {
      if (label) index.set(normalize(label), (index.get(normalize(label)) ?? new Set()).add(migration));
    }
  }
  return (given) => {
    const label = given ?? "";
    return { label, version: /^\d+/.exec(label)?.[0], migrations: [...(index.get(normalize(label)) ?? [])] };
  };
}

function indexByVersion(migrations: MigrationType[]): ReturnType<typeof indexBy> {
  return indexBy(migrations, ({ version, alias }) => [version, alias?.version]);
}

const readVersions: ReadType = (rows, migrations) => {
  const claim = indexByVersion(migrations);
  return rows.map(({ version, success = "true" }) => ({ ...claim(version), hasFailed: !isTrue(success) }));
};

/** Its one row is the latest version, and stands for every file before it too. */
const readGolangMigrate: ReadType = (rows, migrations) =>
  rows.flatMap(({ version, dirty }) => {
    const latest = { ...indexByVersion(migrations)(version), hasFailed: isTrue(dirty) };
    const earlier = migrations.filter(
      (migration) => migration.stem && compareVersions(migration.version, latest.version ?? "0") < 0,
    );
    return [...earlier.map((migration) => ({ label: migration.version, migrations: [migration] })), latest];
  });

/** A version's last row counts: older releases add one for each down. Version 0 only starts the table. */
const readGoose: ReadType = (rows, migrations) => {
  const inOrder = rows.toSorted((a, b) => Number(a.id) - Number(b.id));
  const isApplied = new Map(inOrder.map((row) => [row.version_id, isTrue(row.is_applied)]));
  const versions = [...isApplied.keys()].filter((version) => version !== "0" && isApplied.get(version));
  return versions.map(indexByVersion(migrations));
};

const readPrisma: ReadType = (rows, migrations) => {
  const claim = indexBy(migrations, ({ stem }) => [stem]);
  const standing = rows.filter((row) => row.rolled_back_at === null);
  return standing.map((row) => ({ ...claim(row.migration_name), hasFailed: row.finished_at === null }));
};

const readDiesel: ReadType = (rows, migrations) => {
  const claim = indexBy(migrations, ({ version, stem }) => [
    version,
    stem?.split("_")[0]?.replaceAll("-", ""),
  ]);
  return rows.map(({ version }) => claim(version));
};

const readDrizzle: ReadType = (rows, migrations) => {
  const match = matchDrizzleRow(migrations);
  return rows.map((row) => ({
    label: row.name ?? `the hash ${row.hash?.slice(0, 12)}`,
    migrations: match(row),
  }));
};

/** A tool that records a version, or a file's name that starts with one. */
function guardAgainst(name: string, table: string, column: string): ToolType {
  const read: ReadType = (rows, migrations) => {
    const claim = indexByVersion(migrations);
    return rows.map((row) => claim(/^\d+/.exec(row[column] ?? "")?.[0] ?? row[column]));
  };
  return { name, table, columns: [column], isGuardOnly: true, read };
}

const DRIZZLE = {
  name: "Drizzle",
  table: "__drizzle_migrations",
  columns: ["hash", "created_at"],
  read: readDrizzle,
};

/** Where two share a table's name, the first whose columns fit is taken. */
export const TOOLS: ToolType[] = [
  {
    name: "golang-migrate",
    table: "schema_migrations",
    columns: ["version", "dirty"],
    cure: 'set the last good version with "migrate force"',
    read: readGolangMigrate,
  },
  { name: "dbmate", table: "schema_migrations", columns: ["version"], read: readVersions },
  {
    name: "Supabase",
    table: "schema_migrations",
    schema: "supabase_migrations",
    columns: ["version"],
    read: readVersions,
  },
  {
    name: "sqlx",
    table: "_sqlx_migrations",
    columns: ["version", "success"],
    cure: "delete its row, or set success to true",
    read: readVersions,
  },
  {
    name: "Prisma",
    table: "_prisma_migrations",
    columns: ["migration_name", "finished_at", "rolled_back_at"],
    cure: 'record which with "prisma migrate resolve"',
    read: readPrisma,
  },
  { ...DRIZZLE, schema: "drizzle" },
  DRIZZLE,
  { name: "Diesel", table: "__diesel_schema_migrations", columns: ["version"], read: readDiesel },
  { name: "goose", table: "goose_db_version", columns: ["version_id", "is_applied"], read: readGoose },
  guardAgainst("Atlas", "atlas_schema_revisions", "version"),
  { ...guardAgainst("Atlas", "atlas_schema_revisions", "version"), schema: "atlas_schema_revisions" },
  guardAgainst("D1", "d1_migrations", "name"),
  guardAgainst("Flyway", "flyway_schema_history", "version"),
  guardAgainst("Knex", "knex_migrations", "name"),
  guardAgainst("Kysely", "kysely_migration", "name"),
  guardAgainst("Liquibase", "databasechangelog", "filename"),
  guardAgainst("node-pg-migrate", "pgmigrations", "name"),
  guardAgainst("refinery", "refinery_schema_history", "version"),
  guardAgainst("Sequelize", "SequelizeMeta", "name"),
  guardAgainst("sql-migrate", "gorp_migrations", "id"),
  guardAgainst("yoyo", "_yoyo_migration", "migration_id"),
];
