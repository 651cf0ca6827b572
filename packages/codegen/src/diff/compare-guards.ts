import type { GuardNameType } from "../openapi/extensions.js";
import type { OperationType } from "../openapi/types.js";
import { breaking, describeChange, type FindingType, safe } from "./change.js";

/** Gives a role and every role that inherits it. */
export type ListHoldersType = (role: string) => Iterable<string>;

export type GuardReportType = {
  findings: FindingType[];
  /** The guards that may have been there before, in a form that the old document does not show. */
  unseen: GuardNameType[];
};

/** The statuses that gave each guard away in format 1, which does not name them. `authorize` was a handler's job. */
const TRACES: Record<GuardNameType, number[]> = {
  permission: [401, 403],
  authorize: [],
  ip: [403],
  host: [403],
  rateLimit: [429],
};

/** Compares lists of who is admitted. With no list, all are. */
function compareAdmitted(
  field: string,
  before: readonly string[] | undefined,
  after: readonly string[] | undefined,
  listHolders: ListHoldersType,
): FindingType[] {
  if (Bun.deepEquals(before?.toSorted(), after?.toSorted())) return [];
  const admitted = new Set(after?.flatMap((name) => [name, ...listHolders(name)]));
  const isKept = !after || before?.every((name) => admitted.has(name));
  const message = describeChange(before?.join(" or ") ?? "any", after?.join(" or ") ?? "any");
  return [{ verdict: isKept ? "safe" : "breaking", field, message }];
}

function compareGuard(field: GuardNameType, before: unknown, after: unknown): FindingType[] {
  if (before === after) return [];
  if (after === undefined) return [safe(field, "was removed")];
  if (before !== undefined) {
    const message = `${describeChange(before, after)}; cannot judge who is refused`;
    return [{ verdict: "unknown", field, message }];
  }
  if (field === "rateLimit") {
    return [{ verdict: "unknown", field, message: "was added; cannot judge how often clients call" }];
  }
  return [breaking(field, after === true ? "was added" : `was added: ${after}`)];
}

export function compareGuards(
  before: OperationType,
  after: OperationType,
  { namesGuards, listHolders }: { namesGuards: boolean; listHolders: ListHoldersType },
): GuardReportType {
  const findings = [
    ...compareAdmitted("roles", before["x-roles"], after["x-roles"], listHolders),
    ...compareAdmitted("env", before["x-environments"], after["x-environments"], () => []),
  ];
  if (after.security && !before.security) findings.unshift(breaking("auth", "now needs a user"));
  if (before.security && !after.security) findings.unshift(safe("auth", "now admits guests"));
  const unseen: GuardNameType[] = [];
  for (const guard of Object.keys(TRACES) as GuardNameType[]) {
    const [had, has] = [before["x-guards"]?.[guard], after["x-guards"]?.[guard]];
    const mayHaveHad = !namesGuards && TRACES[guard].every((status) => status in before.responses);
    // A document says that there is a list of addresses or a rate, but not which.
    if (has !== undefined && (mayHaveHad || (had === true && has === true))) unseen.push(guard);
    else findings.push(...compareGuard(guard, had, has));
  }
  return { findings, unseen };
}
