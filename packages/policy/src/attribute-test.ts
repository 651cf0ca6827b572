// Tests an attribute with three answers: true, false, or undefined where the attribute cannot be resolved. A record's
// missing key is simply "not equal"; an attribute's must neither grant nor lift a deny, at any depth.
import { isPlainObject } from "@bannock/common/objects";
import { hidesKeys, matches } from "@bannock/permission/internal";
import { isInRanges } from "./address.js";

type AnswerType = boolean | undefined;

/** Stands for a computed attribute whose provider failed. Unlike a missing one, it cannot be tested by `$exists`. */
export const failed: unique symbol = Symbol("failed");

/** Reads getters too, but nothing that every object has, such as `constructor`. */
export function readField(owner: object, key: string): unknown {
  if (key in Object.prototype && !Object.hasOwn(owner, key)) return undefined;
  return (owner as Record<string, unknown>)[key];
}

function descend(value: unknown, key: string): unknown {
  if (value == null) return undefined;
  if (typeof value !== "object") return failed;
  if (Array.isArray(value) && !/^\d+$/.test(key)) {
    const found = value.flatMap((item) => descend(item, key));
    return found.includes(undefined) || found.includes(failed) ? failed : found;
  }
  // The entries of a Map, of Headers or of a promise must not look like missing keys.
  if (!Array.isArray(value) && !(key in value) && hidesKeys(value)) return failed;
  return readField(value, key);
}

export function lookUp(owner: object, path: string): unknown {
  return path.split(".").reduce(descend, owner);
}

function negate(answer: AnswerType): AnswerType {
  return answer === undefined ? undefined : !answer;
}

function anyOf(answers: AnswerType[]): AnswerType {
  if (answers.includes(true)) return true;
  return answers.includes(undefined) ? undefined : false;
}

function allOf(answers: AnswerType[]): AnswerType {
  return negate(anyOf(answers.map(negate)));
}

/** `owner` is where `path` starts, so that a path through a list means what it does in a record. */
type PlaceType = { owner: object; path: string; value: unknown };

function compare({ owner, path, value }: PlaceType, test: Record<string, unknown>): AnswerType {
  let answer: boolean;
  try {
    answer = matches({ [path]: test }, owner);
  } catch {
    return undefined;
  }
  const hasNull = [value].flat(Infinity).some((item) => item == null);
  const isAboutNull = Object.values(test).flat().includes(null) || "$exists" in test;
  if (!hasNull || isAboutNull || ("$size" in test && value !== null)) return answer;
  // Beside a null, only an item that was found settles the test.
  const isFound = "$ne" in test || "$nin" in test ? !answer : answer;
  return isFound ? answer : undefined;
}

function testEntry(place: PlaceType, key: string, condition: Record<string, unknown>): AnswerType {
  const { owner, path, value } = place;
  const operand = condition[key];
  const testPart = (part: unknown): AnswerType => testAttribute(owner, path, part);
  if (key[0] !== "$") return testAttribute(owner, `${path}.${key}`, operand);
  if (key === "$not") return negate(testPart(operand));
  if (key === "$and") return allOf((operand as unknown[]).map(testPart));
  if (key === "$or") return anyOf((operand as unknown[]).map(testPart));
  if (key === "$nor") return negate(anyOf((operand as unknown[]).map(testPart)));
  if (value === undefined) return key === "$exists" ? !operand : undefined;
  if (key === "$cidr") return isInRanges(value, operand);
  if (key === "$elemMatch") {
    if (!Array.isArray(value)) return undefined;
    return anyOf(value.map((item) => testAttribute({ item }, "item", operand)));
  }
  if (key === "$regex" || key === "$options") {
    return compare(place, { $regex: condition.$regex, $options: condition.$options });
  }
  return compare(place, { [key]: operand });
}

/** Whether the attribute at `path` meets a validated condition. */
export function testAttribute(owner: object, path: string, given: unknown): AnswerType {
  const value = lookUp(owner, path);
  if (value === failed) return undefined;
  const condition = isPlainObject(given) ? given : { $eq: given };
  const answers = Object.keys(condition).map((key) => testEntry({ owner, path, value }, key, condition));
  // `$exists` makes the attribute optional: with no value, the tests beside it just do not hold.
  if (value == null && "$exists" in condition) return allOf(answers) ?? false;
  return allOf(answers);
}
