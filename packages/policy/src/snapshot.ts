import type { SubjectClassType } from "@bannock/permission";
import { labelSubject, listLineage } from "@bannock/permission/internal";
import { type ParsedPolicyType, parseStoredPolicy } from "./policy.js";
import type { AttributesType, IPolicyStore, OwnerKindType } from "./stores/store.js";

/** The records of one type that have the same attributes. */
export type RecordGroupType = { attributes: AttributesType; ids: (string | number)[] };

/** All that a store holds, but for users' attributes. */
export type SnapshotType = Record<"role" | "action" | "resource", Map<string, AttributesType>> & {
  /** Weakest first, as rules are listed. */
  policies: ParsedPolicyType[];
  /** For each subject that policies name, `all` too, their positions in `policies`. */
  positions: Map<string, number[]>;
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
    return parseStoredPolicy(stored).parsed;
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

function indexBySubject(policies: ParsedPolicyType[]): Map<string, number[]> {
  const positions = new Map<string, number[]>();
  for (const [position, { subjects }] of policies.entries()) {
    for (const name of subjects) {
      const known = positions.get(name) ?? [];
      known.push(position);
      positions.set(name, known);
    }
  }
  return positions;
}

/** The policies that may concern any of `types`, weakest first. */
export function selectPolicies(
  { policies, positions }: SnapshotType,
  types: readonly (string | SubjectClassType)[],
): ParsedPolicyType[] {
  const names = ["all"];
  for (const type of new Set(types)) {
    // Any policy may mean a class that has no name, and must get the chance to say so.
    if (typeof type !== "string" && !type.modelName) return policies;
    names.push(...(typeof type === "string" ? [type] : listLineage(type).map(labelSubject)));
  }
  const selected = new Set(names.flatMap((name) => positions.get(name) ?? []));
  return [...selected].sort((left, right) => left - right).map((at) => policies[at] as ParsedPolicyType);
}

export async function loadSnapshot(store: IPolicyStore): Promise<SnapshotType> {
  const [policies, owners] = await Promise.all([store.listPolicies(), store.listSharedAttributes()]);
  const ofKind = (kind: OwnerKindType): Map<string, AttributesType> =>
    new Map(owners.filter((owner) => owner.kind === kind).map((owner) => [owner.name, owner.attributes]));
  const parsed = policies.map(parseStored).sort(weakestFirst);
  return {
    policies: parsed,
    positions: indexBySubject(parsed),
    role: ofKind("role"),
    action: ofKind("action"),
    resource: ofKind("resource"),
    records: groupRecords(ofKind("record")),
  };
}
