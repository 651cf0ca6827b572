import type { PolicyType } from "../policy.js";

export type AttributesType = Record<string, unknown>;

export type OwnerKindType = "user" | "role" | "action" | "resource" | "record";

/** The key of stored attributes. Names differ by case and by trailing spaces. */
export type OwnerType = { kind: OwnerKindType; name: string };

/** One decision. It holds the record's id and none of its other values. */
export type AuditEntryType = {
  time: Date;
  userId: string | null;
  action: string;
  subject: string;
  recordId: string | null;
  field: string | null;
  decision: "permit" | "deny" | "not_applicable";
  reason: string;
  appliedPolicies: string[];
};

export type AuditQueryType = { userId?: string; limit: number };

/** Where policies, attributes and the audit log are kept. A method that cannot do its work must reject. */
export interface IPolicyStore {
  listPolicies(): Promise<PolicyType[]>;
  /** Replaces the policy with the same id. */
  savePolicy(policy: PolicyType): Promise<void>;
  deletePolicy(id: string): Promise<boolean>;
  getAttributes(owner: OwnerType): Promise<AttributesType | null>;
  /** `null` removes them. */
  setAttributes(owner: OwnerType, attributes: AttributesType | null): Promise<void>;
  /** The attributes of every owner that is not a user. */
  listSharedAttributes(): Promise<(OwnerType & { attributes: AttributesType })[]>;
  countSharedAttributes(): Promise<number>;
  appendAudit(entries: readonly AuditEntryType[]): Promise<void>;
  /** Newest first. */
  readAudit(query: AuditQueryType): Promise<AuditEntryType[]>;
  pruneAudit(before: Date): Promise<number>;
}
