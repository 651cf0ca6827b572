import type { OpenApiDocumentType } from "../openapi/types.js";
import { breaking, type ChangeType, type FindingType, safe } from "./change.js";
import { damaged, parseDocument } from "./check-document.js";
import { compareGuards, type ListHoldersType } from "./compare-guards.js";
import { compareRoutes } from "./compare-routes.js";
import { compareSchemas } from "./compare-schemas.js";
import { type ApiRouteType, type ApiType, readApi } from "./read-api.js";
import { isAnnotation } from "./schemas/keywords.js";
import { isSame } from "./schemas/same.js";

export type { VerdictType } from "./change.js";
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
    findings.push(breaking(`securitySchemes.${name}`, "was removed or changed"));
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

/** The names of the routes that are new, by their method and path. */
function listAdded(before: ApiType, after: ApiType): Map<string, string> {
  const added = [...after.routes].filter(([name]) => !before.routes.has(name));
  return new Map(added.map(([name, route]) => [locate(route), name]));
}

function locate({ method, shape }: ApiRouteType): string {
  return `${method} ${shape}`;
}

function compareApis(before: ApiType, after: ApiType, listHolders: ListHoldersType): DiffType {
  const diff: DiffType = { changes: [], notCompared: [] };
  function report(route: string, ...findings: FindingType[]): void {
    diff.changes.push(...findings.map((finding) => ({ route, ...finding })));
  }

  function compareKept(route: string, old: ApiRouteType, current: ApiRouteType): void {
    const namesGuards = before.format > 1;
    const guards = compareGuards(old.operation, current.operation, { namesGuards, listHolders });
    const findings = [...compareRoutes(old, current), ...guards.findings];
    report(route, ...findings);
    if (findings.length === 0 && isReworded(old, current)) {
      report(route, safe("", "has other descriptions, defaults or spellings"));
    }
    const unseenInputs = before.format > 1 ? [] : Object.keys(current.operation["x-inputs"] ?? {});
    diff.notCompared.push(...[...guards.unseen, ...unseenInputs].map((field) => ({ route, field })));
  }

  report("", ...compareShared(before, after));
  const added = listAdded(before, after);
  for (const [route, old] of before.routes) {
    const name = after.routes.has(route) ? route : (added.get(locate(old)) ?? route);
    const current = after.routes.get(name);
    if (name !== route) {
      added.delete(locate(old));
      report(route, breaking("", `was renamed to ${name}`));
    }
    if (current) compareKept(route, old, current);
    else report(route, breaking("", `was removed (${old.method} ${old.path})`));
  }
  for (const route of added.values()) report(route, safe("", "is new"));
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
