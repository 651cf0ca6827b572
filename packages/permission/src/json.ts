import { isPlain } from "./conditions/values.js";
import { fail } from "./exception.js";
import { checkKeys, checkOutline, describeRule, type RuleType } from "./rule.js";

/** Rules as they travel: what `permission.toJSON()` gives and `permissionFromJSON()` takes. */
export type PermissionJsonType = { version: 1; rules: Record<string, unknown>[] };

function mapChildren(value: unknown, map: (child: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(map);
  return isPlain(value)
    ? Object.fromEntries(Object.entries(value).map(([key, child]) => [key, map(child)]))
    : value;
}

/** Turns the tagged forms, such as `{ $date }`, back into values. */
export function decodeValues(value: unknown): unknown {
  if (isPlain(value) && Object.keys(value).length === 1) {
    const { $date, $pattern, $bigint, $number } = value;
    if (typeof $date === "string") return new Date($date);
    if (typeof $bigint === "string") return BigInt($bigint);
    if (typeof $number === "string") return Number($number);
    if (Array.isArray($pattern)) return new RegExp($pattern[0], $pattern[1]);
  }
  return mapChildren(value, decodeValues);
}

export function encodeRules(rules: RuleType[]): PermissionJsonType {
  const encodeRule = (rule: RuleType): Record<string, unknown> => {
    const refuse = (what: string): never =>
      fail("JSON", `${describeRule(rule)} cannot become JSON: it has ${what}`);
    const encode = (value: unknown): unknown => {
      if (typeof value === "function") refuse("a function condition");
      if (value instanceof Date) return { $date: value.toISOString() };
      if (value instanceof RegExp) return { $pattern: [value.source, value.flags] };
      if (typeof value === "bigint") return { $bigint: `${value}` };
      if (value === Infinity || value === -Infinity) return { $number: `${value}` };
      return mapChildren(value, encode);
    };
    const subject = [rule.subject]
      .flat()
      .map((type) =>
        typeof type === "string" ? type : (type.modelName ?? refuse("a class with no modelName")),
      );
    return encode({ ...rule, subject }) as Record<string, unknown>;
  };
  return { version: 1, rules: rules.map(encodeRule) };
}

export function decodeRules(json: unknown): { rules: RuleType[]; source: PermissionJsonType } {
  let source = json as PermissionJsonType;
  let rules: unknown;
  try {
    if (typeof json === "string") source = JSON.parse(json);
    if (source.version === 1) rules = decodeValues(source.rules);
  } catch {
    // Reported below, like any other input that holds no rules.
  }
  // The first questions would read an empty list of fields as all of them, before CASL's index refused it.
  if (!Array.isArray(rules) || rules.some((rule) => rule?.fields?.length === 0))
    fail("JSON", "Expected what permission.toJSON() gives, in version 1");
  // Conditions were validated where they were written. Doing so again would cost every browser the code for it.
  return { rules: rules.map(checkKeys).map(checkOutline), source };
}
