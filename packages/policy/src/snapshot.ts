import { type ParsedPolicyType, parsePolicy } from "./policy.js";
import type { AttributesType, IPolicyStore, OwnerKindType } from "./stores/store.js";

/** The records of one type that have the same attributes. */
export type RecordGroupType = { attributes: AttributesType; ids: (string | number)[] };

/** All that a store holds, but for users' attributes. */
export type SnapshotType = Record<"role" | "action" | "resource", Map<string, AttributesType>> & {
  /** Weakest first, as rules are listed. */
  policies: ParsedPolicyType[];
  records: Map<string, RecordGroupType[]>;
};

export const maxPolicies = 10_000;
export const maxOwners = 10_000;

function weakestFirst(left: ParsedPolicyType, right: ParsedPolicyType): number {
  return (
    (left.priority ?? 0) - (right.priority ?? 0) ||
    Number(left.effect === "deny") - Number(right.effect === "deny") ||
    (left.id < right.id ? 1 : -1)
  );
}

/** One bad policy fails them all: skipping it might lift a deny. */
function parseStored(stored: unknown): ParsedPolicyType {
  try {
    return parsePolicy(stored).parsed;
  } catch (cause) {
    const { id } = (stored ?? {}) as { id?: unknown };
    throw new Error(`The stored policy ${JSON.stringify(id)} is broken. ${(cause as Error).message}`, {
      cause,
    });
  }
}

function groupRecords(owners: Map<string, AttributesType>): SnapshotType["records"] {
  const records = [...owners].map(([name, attributes]) => {
    const [type, id] = JSON.parse(name) as [string, string | number];
    return { type, id, attributes };
  });
  return new Map(
    [...Map.groupBy(records, ({ type }) => type)].map(([type, ofType]) => [
      type,
      [...Map.groupBy(ofType, ({ attributes }) => JSON.stringify(attributes))].map(([text, alike]) => ({
        attributes: JSON.parse(text),
        ids: alike.map(({ id }) => id),
      })),
    ]),
  );
}

export async function loadSnapshot(store: IPolicyStore): Promise<SnapshotType> {
  const [policies, owners] = await Promise.all([store.listPolicies(), store.listSharedAttributes()]);
  const ofKind = (kind: OwnerKindType): Map<string, AttributesType> =>
    new Map(owners.filter((owner) => owner.kind === kind).map((owner) => [owner.name, owner.attributes]));
  return {
    policies: policies.map(parseStored).sort(weakestFirst),
    role: ofKind("role"),
    action: ofKind("action"),
    resource: ofKind("resource"),
    records: groupRecords(ofKind("record")),
  };
}
