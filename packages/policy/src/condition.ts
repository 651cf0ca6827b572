import { isPlainObject } from "@bannock/common/objects";
import { decodeValues, mapChildren } from "@bannock/common/tagged-json";
import { findDeadCondition, timeOf, validateFieldCondition } from "@bannock/permission/internal";
import { areRanges } from "./address.js";
import { checkCalendarText, findEmptyRange, findImpossibleValue } from "./calendar.js";
import { invalid } from "./exception.js";

const attributeScopes = ["user", "action", "resource", "environment"];

/** Operators on one dotted path, such as `user.plan` or `record.ownerId`. */
export type LeafType = {
  path: string;
  operators: Record<string, unknown>;
  /** It can never hold. Only a stored policy has such a test, and it counts as unresolved. */
  isDead: boolean;
};

export type NodeType = LeafType | { all: NodeType[] } | { any: NodeType[] } | { not: NodeType };

/** A use of an attribute, and its place in the policy. */
export type MentionType = { attribute: string; at: string };

/** Why a part of a well-formed policy can never bind. */
export type FlawType = { at: string; cause: string };

/** What parsing notes on its way. */
export type FindingsType = { mentions: MentionType[]; flaws: FlawType[] };

function isReference(value: unknown): value is { $ref: unknown } {
  return isPlainObject(value) && "$ref" in value;
}

/** A copy of `value` in which `resolve` has replaced each `{ $ref }`. `at` ends in the operator or key that held it. */
export function replaceReferences(
  value: unknown,
  at: string,
  resolve: (reference: { $ref: unknown }, at: string) => unknown,
): unknown {
  if (isReference(value)) return resolve(value, at);
  return mapChildren(value, (child, key) => replaceReferences(child, `${at}.${key}`, resolve));
}

/** A copy with a `Date` for each `{ $date }`. Text with no zone is UTC, so that every node reads the same moment. */
function withDates(value: unknown, at: string): unknown {
  if (!isPlainObject(value) || !("$date" in value) || Object.keys(value).length > 1) {
    return mapChildren(value, (child, key) => withDates(child, `${at}.${key}`));
  }
  const time = timeOf(value.$date);
  if (Number.isNaN(time)) throw invalid(`${at}.$date`, "it must be an ISO date");
  return new Date(time);
}

function parseLeaf(
  path: string,
  given: Record<string, unknown>,
  at: string,
  { mentions, flaws }: FindingsType,
): LeafType {
  const [scope = "", ...keys] = path.split(".");
  if (keys.length === 0 || keys.includes("")) {
    throw invalid(at, `it must name a key of ${scope || "a scope"} to test`);
  }
  if (keys.some((key) => key[0] === "$")) {
    throw invalid(
      at,
      'an operator cannot be part of a path. Write it as { "record.state": { "$ne": "open" } }',
    );
  }
  if (scope !== "record") mentions.push({ attribute: path, at });

  const standIn = (reference: { $ref: unknown }, place: string): unknown => {
    const { $ref, ...others } = reference;
    const [root = "", ...rest] = typeof $ref === "string" ? $ref.split(".") : [];
    if (!attributeScopes.includes(root) || rest.length === 0 || rest.includes("")) {
      throw invalid(
        `${place}.$ref`,
        `it must name an attribute of ${attributeScopes.join(", ")}, such as "user.id"`,
      );
    }
    if (Object.keys(others).length > 0) throw invalid(place, "$ref must stand alone");
    if (/\.\$(regex|options|exists|elemMatch)$/.test(place)) {
      throw invalid(place, "this operator cannot take a $ref");
    }
    mentions.push({ attribute: $ref as string, at: `${place}.$ref` });
    return /\.\$(in|nin|all|cidr)$/.test(place) ? [] : 0;
  };

  const operators: Record<string, unknown> = {};
  for (const [operator, operand] of Object.entries(given)) {
    // A bare value was given the operator "", so that its place stays as the author wrote it.
    const place = operator ? `${at}.${operator}` : at;
    const name = operator || "$eq";
    if (name !== "$regex" && name !== "$options") checkCalendarText(path, operand, place);
    const dated = withDates(operand, place);
    try {
      operators[name] = decodeValues(dated);
    } catch (error) {
      throw invalid(place, (error as Error).message);
    }
    const sample = replaceReferences(operators[name], place, standIn);
    if (name === "$cidr") {
      if (scope === "record") throw invalid(place, "$cidr cannot test a record");
      if (!areRanges(sample)) throw invalid(place, 'it takes addresses and ranges, such as "10.0.0.0/8"');
      continue;
    }
    try {
      validateFieldCondition({ ...(name === "$options" && { $regex: given.$regex }), [name]: sample });
    } catch (error) {
      throw invalid(place, (error as Error).message.replace(/^The condition /, ""));
    }
  }
  // A reference stands in as a value, so that its key is not read as an operator or a path.
  const tests = replaceReferences(operators, at, () => 0);
  const deadCause = findDeadCondition({ [path]: tests }, true) ?? findEmptyRange(path, operators);
  const cause = findImpossibleValue(path, operators) ?? deadCause;
  if (cause) flaws.push({ at, cause });
  return { path, operators, isDead: deadCause !== undefined };
}

/** Parses a policy's conditions, and adds to `findings`. */
export function parseConditions(
  value: unknown,
  findings: FindingsType,
  at = "conditions",
  path = "",
): NodeType {
  const isValue = !isPlainObject(value) || ["$ref", "$date", "$bigint"].some((tag) => tag in value);
  if (isValue && !path.includes(".")) throw invalid(at, "it must be an object of conditions");
  if (isValue) return parseLeaf(path, { "": value }, at, findings);
  if (path.includes(".") && Object.keys(value).length === 0) throw invalid(at, "it is empty");

  const all: NodeType[] = [];
  const operators: Record<string, unknown> = {};
  for (const [key, operand] of Object.entries(value)) {
    const place = `${at}.${key}`;
    if (key === "$not") {
      all.push({ not: parseConditions(operand, findings, place, path) });
    } else if (key === "$and" || key === "$or" || key === "$nor") {
      if (!Array.isArray(operand) || operand.length === 0) {
        throw invalid(place, "it must be a list of conditions");
      }
      const parts = operand.map((part, index) => parseConditions(part, findings, `${place}.${index}`, path));
      all.push(joinNodes(key, parts));
    } else if (!path && !["record", ...attributeScopes].includes(key.split(".")[0] as string)) {
      throw invalid(
        place,
        `a condition starts with record, ${attributeScopes.join(", ")}, $and, $or, $nor or $not`,
      );
    } else if (key[0] === "$") {
      operators[key] = operand;
    } else {
      all.push(parseConditions(operand, findings, place, path ? `${path}.${key}` : key));
    }
  }
  if (Object.keys(operators).length > 0) all.push(parseLeaf(path, operators, at, findings));
  return { all };
}

function joinNodes(operator: "$and" | "$or" | "$nor", parts: NodeType[]): NodeType {
  if (operator === "$and") return { all: parts };
  return operator === "$or" ? { any: parts } : { not: { any: parts } };
}
