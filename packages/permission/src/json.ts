import { isPlainObject } from "@bannock/common/objects";
import { decodeValues, encodeValues, mapChildren } from "@bannock/common/tagged-json";
import { nameInJson } from "./aliases.js";
import { failClosed } from "./binding.js";
import { IdList } from "./conditions/values.js";
import { mistake } from "./exception.js";
import { checkKeys, checkOutline, describeRule, type RuleType } from "./rule.js";
import { isClass } from "./subject.js";

/** Rules as they travel: what `permission.toJSON()` gives and `permissionFromJSON()` takes. */
export type PermissionJsonType = { version: 1; rules: Record<string, unknown>[] };

function tagIdLists(value: unknown): unknown {
  return value instanceof IdList ? { $ids: [...value] } : mapChildren(value, tagIdLists);
}

function restoreIdLists(value: unknown): unknown {
  if (isPlainObject(value) && Array.isArray(value.$ids)) return IdList.from(value.$ids);
  return mapChildren(value, restoreIdLists);
}

function encodeRule(rule: RuleType): Record<string, unknown> {
  const refuse = (what: string): never => {
    throw mistake("E_PERMISSION_JSON", `${describeRule(rule)} cannot become JSON: it has ${what}`);
  };
  const subject = [rule.subject]
    .flat()
    .map((type) => (isClass(type) ? (nameInJson(type) ?? refuse("a class with no modelName")) : type));
  const encoded = encodeValues(tagIdLists({ ...rule, subject }), () => refuse("a function condition"));
  return encoded as Record<string, unknown>;
}

export function encodeRules(rules: RuleType[]): PermissionJsonType {
  return { version: 1, rules: rules.map(encodeRule) };
}

export function decodeRules(json: unknown): { rules: RuleType[]; source: PermissionJsonType } {
  let source = json as PermissionJsonType;
  let rules: unknown;
  try {
    if (typeof json === "string") source = JSON.parse(json);
    if (source.version === 1) rules = restoreIdLists(decodeValues(source.rules));
  } catch {
    // Reported below, like any other input that holds no rules.
  }
  // An empty list of fields would be read as all of them.
  if (!Array.isArray(rules) || rules.some((rule) => rule?.fields?.length === 0)) {
    throw mistake("E_PERMISSION_JSON", "Expected what permission.toJSON() gives, in version 1");
  }
  // Conditions were validated where they were written. Doing so again would cost every browser the code for it.
  for (const rule of rules) {
    checkKeys(rule);
    checkOutline(rule);
  }
  return { rules: rules.flatMap(failClosed), source };
}
