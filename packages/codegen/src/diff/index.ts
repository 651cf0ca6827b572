import type { OpenApiDocumentType } from "../openapi/types.js";
import type { ChangeType, FindingType } from "./change.js";
import { damaged, parseDocument } from "./check-document.js";
import { compareGuards, type ListHoldersType } from "./compare-guards.js";
import { compareRoutes } from "./compare-routes.js";
import { compareSchemas } from "./compare-schemas.js";
import { type ApiRouteType, type ApiType, readApi } from "./read-api.js";
import { isAnnotation } from "./schemas/keywords.js";
import { isSame } from "./schemas/same.js";

export type { ChangeType, VerdictType } from "./change.js";
export { unreadable } from "./check-document.js";

export type DiffType = {
  changes: ChangeType[];
  /** What the earlier document does not show in full, so that a change to them would go unseen. */
  notCompared: { route: string; field: string }[];
};

function compareShared(before: ApiType, after: ApiType): FindingType[] {
  const findings: FindingType[] = [];
  for (const [name, scheme] of Object.entries(before.securitySchemes)) {
    if (Object.values(after.securitySchemes).some((other) => isSame(scheme, other, isAnnotation))) continue;
    findings.push({
      verdict: "breaking",
      field: `securitySchemes.${name}`,
      message: "was removed or changed",
    });
  }
  // The problem format is the kit's, and stays what clients know.
  if (before.error && after.error && (before.error.isOwn || after.error.isOwn)) {
    findings.push(...compareSchemas("answer", "errorSchema", before.error.schema, after.error.schema));
  }
  return findings;
}

/** Whether the two differ at all, beyond what a format adds. */
function isReworded(before: ApiRouteType, after: ApiRouteType): boolean {
  const listTexts = ({ operation: { summary, description }, ...route }: ApiRouteType) => ({
    ...route,
    summary,
    description,
  });
  return !isSame(listTexts(before), listTexts(after), (keyword) => keyword === "discriminator");
}

function compareApis(before: ApiType, after: ApiType, listHolders: ListHoldersType): DiffType {
  const diff: DiffType = {
    changes: compareShared(before, after).map((found) => ({ route: "", ...found })),
    notCompared: [],
  };
  const locate = ({ method, shape }: ApiRouteType): string => `${method} ${shape}`;
  const added = new Map<string, string>();
  for (const [name, route] of after.routes) {
    if (!before.routes.has(name)) added.set(locate(route), name);
  }

  for (const [route, old] of before.routes) {
    const findings: FindingType[] = [];
    const newName = after.routes.has(route) ? undefined : added.get(locate(old));
    if (newName) {
      added.delete(locate(old));
      findings.push({ verdict: "breaking", field: "", message: `was renamed to ${newName}` });
    }
    const current = after.routes.get(newName ?? route);
    if (current) {
      const guards = compareGuards(old.operation, current.operation, {
        namesGuards: before.format > 1,
        listHolders,
      });
      findings.push(...compareRoutes(old, current), ...guards.findings);
      const unseenInputs = before.format > 1 ? [] : Object.keys(current.operation["x-inputs"] ?? {});
      diff.notCompared.push(...[...guards.unseen, ...unseenInputs].map((field) => ({ route, field })));
      if (findings.length === 0 && isReworded(old, current)) {
        findings.push({
          verdict: "safe",
          field: "",
          message: "has other descriptions, defaults or spellings",
        });
      }
    } else
      findings.push({ verdict: "breaking", field: "", message: `was removed (${old.method} ${old.path})` });
    diff.changes.push(...findings.map((found) => ({ route, ...found })));
  }

  for (const route of added.values())
    diff.changes.push({ route, verdict: "safe", field: "", message: "is new" });
  diff.changes.sort((one, other) => one.route.localeCompare(other.route, "en"));
  return diff;
}

/** Compares today's document with the text of an earlier one, which `source` names in errors. */
export async function diffDocuments(
  earlier: { text: string; source: string },
  current: OpenApiDocumentType,
  listHolders: ListHoldersType,
): Promise<DiffType> {
  const document = await parseDocument(earlier.text, earlier.source);
  const format = document["x-format"] ?? 1;
  let before: ApiType;
  try {
    before = readApi(document, format);
  } catch (error) {
    throw damaged(earlier.source, (error as Error).message);
  }
  return compareApis(before, readApi(current, format), listHolders);
}
