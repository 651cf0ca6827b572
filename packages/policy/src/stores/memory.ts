import { invalid } from "../exception.js";
import { type PolicyType, validatePolicy } from "../policy.js";
import type { AttributesType, AuditEntryType, AuditQueryType, IPolicyStore, OwnerType } from "./store.js";

const maxAuditEntries = 10_000;

type OwnedType = OwnerType & { attributes: AttributesType };

/**
 * A store for tests, and for policies that ship with the app. It keeps the last 10,000 audit entries.
 *
 * @example
 * new MemoryPolicyStore([{ id: "read", effect: "allow", actions: ["read"], subject: "Document" }]);
 */
export class MemoryPolicyStore implements IPolicyStore {
  readonly #policies = new Map<string, PolicyType>();
  readonly #attributes = new Map<string, OwnedType>();
  #audit: AuditEntryType[] = [];

  constructor(policies: readonly PolicyType[] = []) {
    for (const policy of policies.map(validatePolicy)) {
      if (this.#policies.has(policy.id)) throw invalid("id", `"${policy.id}" is given twice`);
      this.#policies.set(policy.id, policy);
    }
  }

  async listPolicies(): Promise<PolicyType[]> {
    return structuredClone([...this.#policies.values()]);
  }

  async savePolicy(policy: PolicyType): Promise<void> {
    const valid = validatePolicy(policy);
    this.#policies.set(valid.id, valid);
  }

  async deletePolicy(id: string): Promise<boolean> {
    return this.#policies.delete(id);
  }

  async getAttributes({ kind, name }: OwnerType): Promise<AttributesType | null> {
    return structuredClone(this.#attributes.get(`${kind}:${name}`)?.attributes ?? null);
  }

  async setAttributes({ kind, name }: OwnerType, attributes: AttributesType | null): Promise<void> {
    if (attributes) {
      this.#attributes.set(`${kind}:${name}`, { kind, name, attributes: structuredClone(attributes) });
    } else this.#attributes.delete(`${kind}:${name}`);
  }

  async listSharedAttributes(): Promise<OwnedType[]> {
    return structuredClone(this.#shared());
  }

  async countSharedAttributes(): Promise<number> {
    return this.#shared().length;
  }

  #shared(): OwnedType[] {
    return [...this.#attributes.values()].filter(({ kind }) => kind !== "user");
  }

  async appendAudit(entries: readonly AuditEntryType[]): Promise<void> {
    for (const entry of structuredClone(entries)) this.#audit.push(entry);
    this.#audit.splice(0, this.#audit.length - maxAuditEntries);
  }

  async readAudit({ userId, limit }: AuditQueryType): Promise<AuditEntryType[]> {
    const entries = this.#audit.filter((entry) => userId === undefined || entry.userId === userId);
    return structuredClone(entries.slice(-limit).reverse());
  }

  async pruneAudit(before: Date): Promise<number> {
    const count = this.#audit.length;
    this.#audit = this.#audit.filter(({ time }) => time >= before);
    return count - this.#audit.length;
  }
}
