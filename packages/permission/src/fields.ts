import type { RuleType } from "./rule.js";

/** Whether `pattern` names `field` or something around it; with `orPart`, also something inside it. */
function reaches(pattern: string, field: string, orPart: boolean): boolean {
  if (pattern === field || pattern[0] === "*") return true;
  const named = `${pattern.replace(/\.\*+$/, "")}.`;
  // `cards.number` also names `cards.0.number`.
  return [`${field}.`, `${field}.`.replace(/\.\d+(?=\.)/g, "")].some(
    (path) => path.startsWith(named) || (orPart && named.startsWith(path)),
  );
}

/**
 * Whether a rule's field list bears on `field`. An allow has to cover all of the field, and a deny only a part.
 * A list of nothing but `!field` entries starts from every field.
 */
function coversField(patterns: string[], field: string, isDeny = false): boolean {
  let included: boolean | undefined;
  for (const pattern of patterns) {
    if (pattern[0] !== "!") included ||= reaches(pattern, field, isDeny);
    else if (reaches(pattern.slice(1), field, !isDeny)) return false;
  }
  return included ?? true;
}

/** With no field the question is about the record as a whole, which a deny of only some fields leaves open. */
export function bearsOn({ fields: listed, inverted }: RuleType, field?: string): boolean {
  if (!listed) return true;
  const fields = Array.isArray(listed) ? listed : [listed];
  if (field !== undefined) return coversField(fields, field, inverted);
  return (
    !inverted ||
    (fields.some((pattern) => pattern[0] === "*") && fields.every((pattern) => pattern[0] !== "!"))
  );
}

/** The paths and patterns that rules mention. */
export function fieldsNamedBy(rules: RuleType[]): string[] {
  return rules.flatMap((rule) => rule.fields ?? []).map((pattern) => pattern.replace(/^!/, ""));
}

/** Whether any of `patterns` names something inside `field`, so that its parts may differ. */
export function splitsField(patterns: string[], field: string): boolean {
  return patterns.some((pattern) => reaches(pattern, field, true) && !reaches(pattern, field, false));
}
