import { decodeValues, isPlain, timeOf, validateCondition } from "@bannock/permission/internal";
import { addressTest } from "./address.js";
import { invalid } from "./exception.js";

const attributeScopes = ["user", "action", "resource", "environment"];

/** Operators on one dotted path, such as `user.plan` or `record.ownerId`. */
export type LeafType = { path: string; operators: Record<string, unknown> };

export type NodeType = LeafType | { all: NodeType[] } | { any: NodeType[] } | { not: NodeType };

/** A use of an attribute, and its place in the policy. */
export type MentionType = { attribute: string; at: string };

function isReference(value: unknown): value is { $ref: unknown } {
  return isPlain(value) && "$ref" in value;
}

/** A copy of `value` in which `resolve` has replaced each `{ $ref }`. `at` ends in the operator or key that held it. */
export function replaceReferences(
  value: unknown,
  at: string,
  resolve: (reference: { $ref: unknown }, at: string) => unknown,
): unknown {
  if (isReference(value)) return resolve(value, at);
  if (Array.isArray(value))
    return value.map((item, index) => replaceReferences(item, `${at}.${index}`, resolve));
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, child]) => [key, replaceReferences(child, `${at}.${key}`, resolve)]),
  );
}

/** A copy with a `Date` for each `{ $date }`. Text with no zone is UTC, so that every node reads the same moment. */
function withDates(value: unknown, at: string): unknown {
  if (Array.isArray(value)) return value.map((item, index) => withDates(item, `${at}.${index}`));
  if (!isPlain(value)) return value;
  if ("$date" in value && Object.keys(value).length === 1) {
    const time = timeOf(value.$date);
    return Number.isNaN(time) ? invalid(`${at}.$date`, "it must be an ISO date") : new Date(time);
  }
  return Object.fromEntries(
    Object.entries(value).map(([key, child]) => [key, withDates(child, `${at}.${key}`)]),
  );
}

/** These compare as text, by which every time of day is before "9:00". */
const calendarForms = new Map([
  ["environment.clock", { form: /^\d\d:\d\d$/, example: "09:30" }],
  ["environment.date", { form: /^\d{4}-\d\d-\d\d$/, example: "2026-01-14" }],
]);

function checkCalendarText(path: string, operand: unknown, at: string): void {
  const calendar = calendarForms.get(path);
  if (calendar && [operand].flat().some((item) => typeof item === "string" && !calendar.form.test(item))) {
    invalid(at, `it must have the form "${calendar.example}"`);
  }
}

function parseLeaf(
  path: string,
  given: Record<string, unknown>,
  at: string,
  mentions: MentionType[],
): LeafType {
  const [scope = "", ...keys] = path.split(".");
  if (keys.length === 0 || keys.includes(""))
    invalid(at, `it must name a key of ${scope || "a scope"} to test`);
  if (keys.some((key) => key[0] === "$")) {
    invalid(at, 'an operator cannot be part of a path. Write it as { "record.state": { "$ne": "open" } }');
  }
  if (scope !== "record") mentions.push({ attribute: path, at });

  const standIn = (reference: { $ref: unknown }, place: string): unknown => {
    const { $ref, ...others } = reference;
    const [root = "", ...rest] = typeof $ref === "string" ? $ref.split(".") : [];
    if (!attributeScopes.includes(root) || rest.length === 0 || rest.includes("")) {
      invalid(
        `${place}.$ref`,
        `it must name an attribute of ${attributeScopes.join(", ")}, such as "user.id"`,
      );
    }
    if (Object.keys(others).length > 0) invalid(place, "$ref must stand alone");
    if (/\.\$(regex|options|exists|elemMatch)$/.test(place))
      invalid(place, "this operator cannot take a $ref");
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
      invalid(place, (error as Error).message);
    }
    const sample = replaceReferences(operators[name], place, standIn);
    if (name === "$cidr") {
      if (scope === "record") invalid(place, "$cidr cannot test a record");
      if (!addressTest(sample)) invalid(place, 'it takes addresses and ranges, such as "10.0.0.0/8"');
      continue;
    }
    try {
      validateCondition({ ...(name === "$options" && { $regex: given.$regex }), [name]: sample }, "", true);
    } catch (error) {
      invalid(place, (error as Error).message.replace(/^The condition /, ""));
    }
  }
  return { path, operators };
}

/** Parses a policy's conditions, and adds each attribute that they use to `mentions`. */
export function parseConditions(
  value: unknown,
  mentions: MentionType[],
  at = "conditions",
  path = "",
): NodeType {
  const isValue = !isPlain(value) || ["$ref", "$date", "$bigint"].some((tag) => tag in value);
  if (isValue && !path.includes(".")) invalid(at, "it must be an object of conditions");
  if (isValue) return parseLeaf(path, { "": value }, at, mentions);
  if (path.includes(".") && Object.keys(value).length === 0) invalid(at, "it is empty");

  const all: NodeType[] = [];
  const operators: Record<string, unknown> = {};
  for (const [key, operand] of Object.entries(value)) {
    const place = `${at}.${key}`;
    if (key === "$not") all.push({ not: parseConditions(operand, mentions, place, path) });
    else if (key === "$and" || key === "$or" || key === "$nor") {
      if (!Array.isArray(operand) || operand.length === 0) invalid(place, "it must be a list of conditions");
      const parts = operand.map((part, index) => parseConditions(part, mentions, `${place}.${index}`, path));
      all.push(key === "$and" ? { all: parts } : key === "$or" ? { any: parts } : { not: { any: parts } });
    } else if (!path && !["record", ...attributeScopes].includes(key.split(".")[0] as string)) {
      invalid(
        place,
        `a condition starts with record, ${attributeScopes.join(", ")}, $and, $or, $nor or $not`,
      );
    } else if (key[0] === "$") operators[key] = operand;
    else all.push(parseConditions(operand, mentions, place, path ? `${path}.${key}` : key));
  }
  if (Object.keys(operators).length > 0) all.push(parseLeaf(path, operators, at, mentions));
  return { all };
}
