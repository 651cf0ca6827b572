import { isScalar, matches, validateCondition } from "@bannock/permission/internal";
import { addressTest } from "./address.js";
import { type LeafType, type NodeType, replaceReferences } from "./condition.js";
import type { AttributesType } from "./stores/store.js";

/** Stands for a computed attribute whose provider failed. Unlike a missing one, it cannot be tested by `$exists`. */
export const failed: unique symbol = Symbol("failed");

export type ScopesType = Record<string, AttributesType>;

/** What is left of a condition once the attributes are known: an answer, or a condition on the record. */
export type RemainderType = boolean | Record<string, unknown>;

/** Reads getters too, but nothing that every object has, such as `constructor`. */
export function fieldOf(owner: object, key: string): unknown {
  return key in Object.prototype && !Object.hasOwn(owner, key) ? undefined : (owner as AttributesType)[key];
}

function descend(value: unknown, key: string): unknown {
  if (value == null) return undefined;
  // The entries of a Map, of Headers or of a promise must not look like missing keys.
  if (typeof value !== "object" || Symbol.toStringTag in value) return failed;
  if (!Array.isArray(value) || /^\d+$/.test(key)) return fieldOf(value, key);
  const found = value.flatMap((item) => descend(item, key));
  return found.includes(undefined) || found.includes(failed) ? failed : found;
}

function lookUp(scopes: ScopesType, path: string): unknown {
  return path.split(".").reduce(descend, scopes);
}

/** Undefined when an attribute cannot be resolved, or has a type that the test cannot take. */
function reduceLeaf({ path, operators }: LeafType, scopes: ScopesType): RemainderType | undefined {
  let isResolved = true;
  const { $cidr, ...tests } = replaceReferences(operators, "", ({ $ref }) => {
    const value = lookUp(scopes, $ref as string);
    // A null would match every record that lacks the field, and an object would be read as operators.
    isResolved &&= [value].flat().every(isScalar);
    return value;
  }) as Record<string, unknown>;
  if (!isResolved) return undefined;

  const hasTests = Object.keys(tests).length > 0;
  try {
    if (hasTests) validateCondition(tests, path, true);
    if (path.startsWith("record.")) return { [path.slice("record.".length)]: tests };
    const value = lookUp(scopes, path);
    if (value === failed) return undefined;
    if (value === undefined) {
      if (!("$exists" in tests)) return undefined;
      return !tests.$exists && $cidr === undefined && matches(tests, value, path);
    }
    // From the root, so that a path through a list means what it does in a record.
    if (hasTests && !matches({ [path]: tests }, scopes)) return false;
    return $cidr === undefined || addressTest($cidr)?.(value);
  } catch {
    return undefined;
  }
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
