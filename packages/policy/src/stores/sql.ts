import { dialectOf } from "@bannock/database";
import type { SQL } from "bun";
import { type PolicyType, validatePolicy } from "../policy.js";
import type {
  AttributesType,
  AuditEntryType,
  AuditQueryType,
  IPolicyStore,
  OwnerKindType,
  OwnerType,
} from "./store.js";

const format = 1;

/** Keeps a statement under SQLite's 32,766 parameters. */
const auditRowsPerStatement = 3000;

type DocumentRowType = { format: number; document: string };
type AuditRowType = {
  decided_at: string;
  user_id: unknown;
  action: string;
  subject: string;
  record_id: string | null;
  field: string | null;
  decision: AuditEntryType["decision"];
  reason: string;
  policies: string;
};

function documentOf<Document>(row: DocumentRowType, what: string): Document {
  if (row.format !== format) throw new Error(`${what} has format ${row.format}, which needs a later Bannock`);
  let document: unknown;
  try {
    document = JSON.parse(row.document);
  } catch {
    // Reported below.
  }
  if (typeof document !== "object" || !document || Array.isArray(document)) {
    throw new Error(`${what} is not a JSON object`);
  }
  return document as Document;
}

/** PostgreSQL's text cannot hold a NUL. */
function loggable(text: string | null): string | null {
  return text?.toWellFormed().replaceAll("\0", "\uFFFD") ?? null;
}

/**
 * A store on SQLite, PostgreSQL or MySQL, in the tables of `CreatePolicyTables` and `CreatePolicyAuditTable`.
 *
 * @example
 * const policies = new Policies({ store: new SqlPolicyStore(connect()) });
 */
export class SqlPolicyStore implements IPolicyStore {
  readonly #sql: SQL;

  constructor(sql: SQL) {
    this.#sql = sql;
  }

  async listPolicies(): Promise<PolicyType[]> {
    const rows: (DocumentRowType & { id: unknown })[] = await this
      .#sql`select id, format, document from bannock_policies order by id`;
    // The row's id counts, so that a row written by hand can be deleted under the id that errors name.
    return rows.map((row) => ({
      ...documentOf<PolicyType>(row, `The stored policy "${row.id}"`),
      id: String(row.id),
    }));
  }

  async savePolicy(policy: PolicyType): Promise<void> {
    const valid = validatePolicy(policy);
    await this.#sql`insert into bannock_policies (id, format, document)
      values (${valid.id}, ${format}, ${JSON.stringify(valid)}) ${this.#orReplace("id")}`;
  }

  async deletePolicy(id: string): Promise<boolean> {
    return countOf(await this.#sql`delete from bannock_policies where id = ${id}`) > 0;
  }

  async getAttributes({ kind, name }: OwnerType): Promise<AttributesType | null> {
    const [row]: DocumentRowType[] = await this.#sql`select format, document from bannock_policy_attributes
      where kind = ${kind} and name = ${name}`;
    return row ? documentOf(row, `The attributes of a ${kind}`) : null;
  }

  async setAttributes({ kind, name }: OwnerType, attributes: AttributesType | null): Promise<void> {
    const sql = this.#sql;
    if (!attributes) await sql`delete from bannock_policy_attributes where kind = ${kind} and name = ${name}`;
    else {
      await sql`insert into bannock_policy_attributes (kind, name, format, document)
        values (${kind}, ${name}, ${format}, ${JSON.stringify(attributes)}) ${this.#orReplace("kind, name")}`;
    }
  }

  async listSharedAttributes(): Promise<(OwnerType & { attributes: AttributesType })[]> {
    const rows: (DocumentRowType & { kind: OwnerKindType; name: unknown })[] = await this
      .#sql`select kind, name, format, document from bannock_policy_attributes where ${this.#isShared()}`;
    return rows.map((row) => ({
      kind: row.kind,
      name: String(row.name),
      attributes: documentOf(row, `The attributes of the ${row.kind} ${row.name}`),
    }));
  }

  async countSharedAttributes(): Promise<number> {
    const [{ total }] = await this
      .#sql`select count(*) as total from bannock_policy_attributes where ${this.#isShared()}`;
    return Number(total);
  }

  async appendAudit(entries: readonly AuditEntryType[]): Promise<void> {
    const sql = this.#sql;
    const rows = entries.map((entry) => ({
      decided_at: entry.time.toISOString(),
      user_id: loggable(entry.userId),
      action: loggable(entry.action),
      subject: loggable(entry.subject),
      record_id: loggable(entry.recordId),
      field: loggable(entry.field),
      decision: entry.decision,
      reason: loggable(entry.reason),
      policies: JSON.stringify(entry.appliedPolicies),
    }));
    for (let start = 0; start < rows.length; start += auditRowsPerStatement) {
      await sql`insert into bannock_policy_audit ${sql(rows.slice(start, start + auditRowsPerStatement))}`;
    }
  }

  async readAudit({ userId, limit }: AuditQueryType): Promise<AuditEntryType[]> {
    const sql = this.#sql;
    const rows: AuditRowType[] = await sql`select * from bannock_policy_audit
      ${userId === undefined ? sql`` : sql`where user_id = ${loggable(userId)}`} order by id desc limit ${limit}`;
    return rows.map((row) => ({
      time: new Date(row.decided_at),
      userId: row.user_id === null ? null : String(row.user_id),
      action: row.action,
      subject: row.subject,
      recordId: row.record_id,
      field: row.field,
      decision: row.decision,
      reason: row.reason,
      appliedPolicies: JSON.parse(row.policies),
    }));
  }

  async pruneAudit(before: Date): Promise<number> {
    return countOf(
      await this.#sql`delete from bannock_policy_audit where decided_at < ${before.toISOString()}`,
    );
  }

  /** Listed, not `<> 'user'`, so that the primary key skips the users. */
  #isShared(): SQL.Query<unknown> {
    return this.#sql`kind in ('role', 'action', 'resource', 'record')`;
  }

  #orReplace(key: "id" | "kind, name"): SQL.Query<unknown> {
    return this.#sql.unsafe(
      dialectOf(this.#sql) === "mysql"
        ? "on duplicate key update format = values(format), document = values(document)"
        : `on conflict (${key}) do update set format = excluded.format, document = excluded.document`,
    );
  }
}

function countOf(result: { count?: number | null; affectedRows?: number | null }): number {
  return result.affectedRows || result.count || 0;
}
