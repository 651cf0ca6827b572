import { isScalar, validateFieldCondition } from "@bannock/permission/internal";
import { lookUp, testAttribute } from "./attribute-test.js";
import { type LeafType, type NodeType, replaceReferences } from "./condition.js";
import type { AttributesType } from "./stores/store.js";

export type ScopesType = Record<string, AttributesType>;

/** What is left of a condition once the attributes are known: an answer, or a condition on the record. */
export type RemainderType = boolean | Record<string, unknown>;

/** Undefined when an attribute cannot be resolved, or has a type that the test cannot take. */
function reduceLeaf({ path, operators, isDead }: LeafType, scopes: ScopesType): RemainderType | undefined {
  if (isDead) return undefined;
  let isResolved = true;
  const condition = replaceReferences(operators, "", ({ $ref }) => {
    const value = lookUp(scopes, $ref as string);
    // A null would match every record that lacks the field, and an object would be read as operators.
    isResolved &&= [value].flat().every(isScalar);
    return value;
  }) as Record<string, unknown>;
  if (!isResolved) return undefined;

  const { $cidr: _, ...tests } = condition;
  try {
    if (Object.keys(tests).length > 0) validateFieldCondition(tests, path);
    if (path.startsWith("record.")) return { [path.slice("record.".length)]: tests };
    const answer = testAttribute(scopes, path, condition);
    // A stored policy may have 0 for Sunday, as JavaScript counts. On that day both readings must agree.
    if (path === "environment.weekday" && scopes.environment?.weekday === 7 && namesZero(tests)) {
      return answer === testAttribute({ weekday: 0 }, "weekday", condition) ? answer : undefined;
    }
    return answer;
  } catch {
    return undefined;
  }
}

function namesZero({ $eq, $ne, $in, $nin }: Record<string, unknown>): boolean {
  return [$eq, $ne, $in, $nin].flat().includes(0);
}

export function joinRemainders(operator: "$and" | "$or", parts: RemainderType[]): RemainderType {
  const decisive = operator === "$or";
  if (parts.includes(decisive)) return decisive;
  const open = parts.filter((part) => typeof part !== "boolean");
  return open.length > 1 ? { [operator]: open } : (open[0] ?? !decisive);
}

/**
 * Decides all of a condition that is not about the record. What cannot be resolved counts as `inDoubt`:
 * false in an allow and true in a deny, and the reverse under each negation.
 */
export function reduce(node: NodeType, scopes: ScopesType, inDoubt: boolean): RemainderType {
  if ("path" in node) return reduceLeaf(node, scopes) ?? inDoubt;
  if ("not" in node) {
    const inner = reduce(node.not, scopes, !inDoubt);
    return typeof inner === "boolean" ? !inner : { $not: inner };
  }
  const parts = ("all" in node ? node.all : node.any).map((part) => reduce(part, scopes, inDoubt));
  return joinRemainders("all" in node ? "$and" : "$or", parts);
}
