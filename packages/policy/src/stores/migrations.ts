import { dialectOf } from "@bannock/database";
import type { IMigration, MigrationClassType } from "@bannock/migrations";
import type { SQL, TransactionSQL } from "bun";

// These have run on users' databases: a change of format is a further migration, never an edit here.

/** MySQL's collations ignore case or trailing spaces, which would give one user another's attributes. */
function typesOf(sql: SQL): { key: string; text: string; serial: string } {
  return {
    sqlite: { key: "text", text: "text", serial: "integer primary key" },
    postgres: { key: "text", text: "text", serial: "bigint generated always as identity primary key" },
    mysql: {
      key: "varbinary(512)",
      text: "mediumtext character set utf8mb4",
      serial: "bigint auto_increment primary key",
    },
  }[dialectOf(sql)];
}

/** Creates `bannock_policies` and `bannock_policy_attributes`. */
export class CreatePolicyTables implements IMigration {
  async up(tx: TransactionSQL, _sql?: SQL): Promise<void> {
    const { key, text } = typesOf(tx);
    await tx.unsafe(`create table bannock_policies (
      id ${key} not null primary key, format integer not null, document ${text} not null)`);
    await tx.unsafe(`create table bannock_policy_attributes (
      kind varchar(16) not null, name ${key} not null, format integer not null, document ${text} not null,
      primary key (kind, name))`);
  }

  async down(tx: TransactionSQL, _sql?: SQL): Promise<void> {
    await tx`drop table bannock_policy_attributes`;
    await tx`drop table bannock_policies`;
  }

  getVersion(): string {
    return "20260101000001";
  }

  getDependencies(): MigrationClassType[] {
    return [];
  }
}

/** Creates `bannock_policy_audit`, which only `audit: true` needs. */
export class CreatePolicyAuditTable implements IMigration {
  async up(tx: TransactionSQL, _sql?: SQL): Promise<void> {
    const { key, text, serial } = typesOf(tx);
    await tx.unsafe(`create table bannock_policy_audit (
      id ${serial}, format integer not null default 1, decided_at varchar(32) not null, user_id ${key},
      action ${text} not null, subject ${text} not null, record_id ${text}, field ${text},
      decision varchar(16) not null, reason ${text} not null, policies ${text} not null)`);
    await tx`create index bannock_policy_audit_user on bannock_policy_audit (user_id, id)`;
    await tx`create index bannock_policy_audit_time on bannock_policy_audit (decided_at)`;
  }

  async down(tx: TransactionSQL, _sql?: SQL): Promise<void> {
    await tx`drop table bannock_policy_audit`;
  }

  getVersion(): string {
    return "20260101000002";
  }

  getDependencies(): MigrationClassType[] {
    return [];
  }
}
