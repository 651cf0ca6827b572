import { managed } from "@bannock/database/internal";
import type { SQL } from "bun";
import { MigrationException } from "../errors.js";
import { schemaToolsFor } from "../schema-tools/index.js";
import { type ISchemaTools } from "../schema-tools/types.js";
import type { MigrationType } from "../source/migration.js";

const FORMAT = 1;
const DEFAULT_TABLE = "migrations";
const COLUMNS = ["version", "name", "checksum", "state", "ordinal", "applied_at", "duration_ms", "format"];
// PostgreSQL cuts a longer name short without a word.
const TABLE_NAME = /^([^.\0]{1,63}\.)?[^.\0]{1,63}$/;

export type RowType = {
  version: string;
  name: string;
  checksum: string | undefined;
  /** A row stays `applying` or `reverting` only if that work did not finish and did not roll back. */
  state: "applied" | "applying" | "reverting";
  appliedAt: string;
};

/** The history table. */
export class History {
  private constructor(
    private readonly sql: SQL,
    private readonly tools: ISchemaTools,
    private readonly tableName: string,
    /** Quoted and qualified. */
    readonly reference: string,
    private exists: boolean,
  ) {}

  static async open(sql: SQL, tableName = DEFAULT_TABLE): Promise<History> {
    if (!TABLE_NAME.test(tableName)) {
      const message = `"${tableName}" cannot name the history table. Write name or schema.name, in up to 63 characters each.`;
      throw new MigrationException("E_MIGRATION_OPTION", message);
    }
    const tools = schemaToolsFor(sql);
    const { reference, columns } = await tools.findTable(tableName);
    const lacking = COLUMNS.find((column) => !columns.includes(column));
    if (columns.length > 0 && lacking) {
      throw new MigrationException(
        "E_MIGRATION_HISTORY",
        `The table "${tableName}" exists but is not a Bannock migration history: it has no column "${lacking}". ` +
          "Choose another with --table (tableName in code).",
      );
    }
    return new History(sql, tools, tableName, reference, columns.length > 0);
  }

  private get table(): SQL.Query<unknown> {
    return this.sql.unsafe(this.reference);
  }

  /** The name of a table beside this one, within the 63 characters that PostgreSQL allows. */
  nameSideTable(suffix: string): string {
    return this.tableName.replace(/[^.]+$/, (name) => `${name.slice(0, 62 - suffix.length)}_${suffix}`);
  }

  async create(): Promise<void> {
    if (this.exists) return;
    const { sql, tools } = this;
    await sql`create table if not exists ${this.table} (
      version ${sql.unsafe(tools.keyType)} not null primary key,
      name text not null,
      checksum varchar(64),
      state varchar(16) not null,
      ordinal integer not null unique,
      applied_at varchar(24) not null,
      duration_ms bigint not null,
      format integer not null
    ) ${sql.unsafe(tools.tableOptions)}`;
    this.exists = true;
  }

  /** In the order of application. */
  async rows(): Promise<RowType[]> {
    if (!this.exists) return [];
    // As arrays, since the connection may rename columns.
    const rows: [string, string, string | null, RowType["state"], string, number][] = await this
      .sql`select version, name, checksum, state, applied_at, format from ${this.table} order by ordinal`.values();
    return Array.from(rows, ([version, name, checksum, state, appliedAt, format]) => {
      if (format <= FORMAT) return { version, name, checksum: checksum ?? undefined, state, appliedAt };
      throw new MigrationException(
        "E_MIGRATION_HISTORY",
        `A newer Bannock wrote the table "${this.tableName}" in format ${format}, and this one reads format ${FORMAT}. Upgrade Bannock.`,
      );
    });
  }

  async add({ version, name, checksum }: MigrationType, state: RowType["state"]): Promise<void> {
    await this.sql`insert into ${this.table} (${this.sql.unsafe(COLUMNS.join(", "))})
      select ${version}, ${name}, ${checksum ?? null}, ${state}, coalesce(max(ordinal), 0) + 1,
        ${new Date().toISOString()}, 0, ${this.sql.unsafe(String(FORMAT))}
      from ${this.table}`;
  }

  async readState(version: string): Promise<RowType["state"] | undefined> {
    const [row] = await this.sql`select state from ${this.table} where version = ${version}`.values();
    return row?.[0];
  }

  async setState(version: string, state: RowType["state"]): Promise<void> {
    await this.sql`update ${this.table} set state = ${state} where version = ${version}`;
  }

  async finish(version: string, durationMs: number): Promise<void> {
    await this
      .sql`update ${this.table} set state = 'applied', duration_ms = ${durationMs} where version = ${version}`;
  }

  async setChecksum(version: string, checksum: string | undefined): Promise<void> {
    await this.sql`update ${this.table} set checksum = ${checksum ?? null} where version = ${version}`;
  }

  async remove(version: string): Promise<void> {
    await this.sql`delete from ${this.table} where version = ${version}`;
  }
}

/**
 * Creates the history table if it is not there. `migrationUp` does so by itself.
 *
 * @example
 * await createMigrationTable(sql, "migrations");
 */
export async function createMigrationTable(sql: SQL, tableName?: string): Promise<void> {
  await (await History.open(managed(sql), tableName)).create();
}
