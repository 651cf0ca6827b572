// A rule can be well formed and still never bind: a deny of "*", or of `{ level: { $gt: null } }`, denies nothing.
// Such a rule is refused where it is written. One that was stored earlier still opens, and fails closed.
import { isPlainObject } from "@bannock/common/objects";
import type { RuleType } from "./rule.js";

/** An empty key, `cards[0]` or `cards.*.number`: no record has these. */
const strayPath = /^\.|\.\.|\.$|\[[\d*]*\]|(^|\.)\*+\./;

const MOST_PLAIN_KEYS = 1000;
const PLAIN_KEY = /^\w{1,64}$/;
/** Rules are written for each request with the same few keys, so each is looked at once. No value is kept. */
const plainKeys = new Set<string>();

/** One word, such as `authorId`: no operator and no path. */
function isPlainKey(key: string): boolean {
  if (plainKeys.has(key)) return true;
  if (!PLAIN_KEY.test(key)) return false;
  if (plainKeys.size === MOST_PLAIN_KEYS) plainKeys.clear();
  plainKeys.add(key);
  return true;
}

/**
 * Why a part of `condition` can never hold, if so. That matters only where `mustHold`: in a deny, or under a
 * negation in an allow. Elsewhere `{ $lte: user.level }` with a null level just allows nothing.
 */
export function findDeadCondition(condition: unknown, mustHold: boolean): string | undefined {
  if (!isPlainObject(condition)) return undefined;
  for (const key in condition) {
    const operand = condition[key];
    const cause = isPlainKey(key) ? undefined : findDeadEntry(key, operand, mustHold);
    if (cause) return cause;
    if (typeof operand !== "object") continue;
    const isNegation = key === "$not" || key === "$nor";
    for (const part of Array.isArray(operand) ? operand : [operand]) {
      const inner = findDeadCondition(part, mustHold || isNegation);
      if (inner) return inner;
    }
  }
  return undefined;
}

function findDeadEntry(key: string, operand: unknown, mustHold: boolean): string | undefined {
  if (key.includes(".$")) return `"${key}" has an operator in its path. Write { state: { $ne: "open" } }`;
  if (!mustHold) return undefined;
  if (key[0] !== "$") {
    return strayPath.test(key) || key.endsWith("*") ? describeStrayPath(key) : undefined;
  }
  if (operand === null && /^\$[lg]te?$/.test(key)) {
    return `${key} of null never holds. Test for null with $eq or $ne`;
  }
  return key === "$size" && (operand as number) < 0 ? "a negative $size never holds" : undefined;
}

function describeStrayPath(path: string): string {
  return `"${path}" names nothing. Write a path as cards.number or cards.0.number`;
}

/** Why a list of fields withholds less than it seems to, if so. */
export function findDeadFields({
  fields,
  inverted,
}: Pick<RuleType, "fields" | "inverted">): string | undefined {
  if (!fields) return undefined;
  const patterns = [fields].flat();
  const leftOut = patterns.filter((pattern) => pattern[0] === "!").map((pattern) => pattern.slice(1));
  const withheld = inverted ? patterns.filter((pattern) => pattern[0] !== "!") : leftOut;
  const stray = withheld.find((path) => path === "" || strayPath.test(path));
  return stray === undefined ? undefined : describeStrayPath(stray);
}

/** Whether an action or a subject has a `*`, which is no wildcard here. */
export function hasStar(names: unknown): boolean {
  return Array.isArray(names) ? names.some(hasStar) : typeof names === "string" && names.includes("*");
}

export function findDeadPart(rule: RuleType): string | undefined {
  if (rule.inverted && (hasStar(rule.action) || hasStar(rule.subject))) {
    return '* is no wildcard. Use the action "manage" or the subject "all"';
  }
  return findDeadFields(rule) ?? findDeadCondition(rule.conditions, Boolean(rule.inverted));
}

/** A stored rule as it is used: an allow with a dead part is dropped, and a deny is widened past it. */
export function failClosed(rule: RuleType): RuleType[] {
  if (!findDeadPart(rule)) return [rule];
  if (!rule.inverted) return [];
  const deny = { ...rule };
  if (hasStar(deny.action)) deny.action = "manage";
  if (hasStar(deny.subject)) deny.subject = "all";
  if (findDeadFields(deny)) delete deny.fields;
  if (findDeadCondition(deny.conditions, true)) delete deny.conditions;
  return [deny];
}
