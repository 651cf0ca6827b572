import type { RuleType } from "./rule.js";

function isIndex(key: string | undefined): boolean {
  return key !== undefined && /^\d+$/.test(key);
}

/**
 * How what `pattern` names lies to `field`: it has all of the field, only a part of it, or none. A path with no
 * index stands for every item, so `cards.number` has all of `cards.0.number`, which is a part of `cards.number`.
 */
function relate(pattern: string, field: string): "all" | "part" | "none" {
  if (pattern === field || pattern[0] === "*") return "all";
  if (pattern[0] !== field[0]) return "none";
  const named = pattern.replace(/\.\*+$/, "").split(".");
  let next = 0;
  let isOneItem = false;
  for (const key of field.split(".")) {
    if (next === named.length) break;
    while (next > 0 && next < named.length - 1 && isIndex(named[next]) && !isIndex(key)) {
      isOneItem = true;
      next++;
    }
    if (named[next] === key) {
      next++;
    } else if (next === 0 || !isIndex(key) || isIndex(named[next])) {
      return "none";
    }
  }
  return next === named.length && !isOneItem ? "all" : "part";
}

/**
 * Whether a rule's field list bears on `field`. An allow has to cover all of the field, and a deny only a part.
 * A list of nothing but `!field` entries starts from every field.
 */
function coversField(patterns: string[], field: string, isDeny: boolean): boolean {
  let isIncluded: boolean | undefined;
  for (const pattern of patterns) {
    const isLeftOut = pattern[0] === "!";
    const overlap = relate(isLeftOut ? pattern.slice(1) : pattern, field);
    if (!isLeftOut) {
      isIncluded ||= overlap === "all" || (isDeny && overlap === "part");
    } else if (overlap === "all" || (!isDeny && overlap === "part")) {
      return false;
    }
  }
  return isIncluded ?? true;
}

/** With no field the question is about the record as a whole, which a deny of only some fields leaves open. */
export function bearsOn({ fields, inverted }: RuleType, field?: string): boolean {
  if (!fields) return true;
  const patterns = Array.isArray(fields) ? fields : [fields];
  if (field !== undefined) return coversField(patterns, field, Boolean(inverted));
  if (!inverted) return true;
  return patterns.some((pattern) => pattern[0] === "*") && patterns.every((pattern) => pattern[0] !== "!");
}

/** The paths and patterns that rules mention. */
export function listNamedFields(rules: readonly RuleType[]): string[] {
  return rules.flatMap((rule) => rule.fields ?? []).map((pattern) => pattern.replace(/^!/, ""));
}

/** Whether any of `patterns` names something inside `field`, so that its parts may differ. */
export function splitsField(patterns: string[], field: string): boolean {
  return patterns.some((pattern) => relate(pattern, field) === "part");
}
