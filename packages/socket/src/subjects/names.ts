import type { SubjectClassType } from "@bannock/permission";

/** A class, then those that it extends. */
export type LineageType = { name: string; modelName?: string | undefined }[];

export function listLineage(type: SubjectClassType): LineageType {
  const lineage: LineageType = [];
  for (let current = type; current.prototype; current = Object.getPrototypeOf(current)) {
    lineage.push({ name: current.name, modelName: current.modelName });
  }
  return lineage;
}

/** The names under which a route's `resource` may know a record of this type. The first is its own. */
export function listSubjectNames(type: string | SubjectClassType): string[] {
  if (typeof type === "string") return [type];
  return [...new Set(listLineage(type).map(({ name, modelName }) => modelName ?? name))];
}
