// A rule may refer to a type as a class, as a class above it, or by the `modelName` of one. These are its aliases.
import { mistake, type PermissionException } from "./exception.js";
import type { RuleType } from "./rule.js";
import {
  isClass,
  labelSubject,
  readModelName,
  type SubjectClassType,
  type SubjectKindType,
} from "./subject.js";

function needsName(type: SubjectKindType): PermissionException {
  return mistake(
    "E_PERMISSION_SUBJECT",
    `Class ${labelSubject(type)} needs a static modelName of its own to be matched to names`,
  );
}

/** A class, and the classes above it. */
export function listLineage(type: SubjectClassType): SubjectClassType[] {
  const parent = Object.getPrototypeOf(type);
  return parent.prototype ? [type, ...listLineage(parent)] : [type];
}

/** Whether a record's class, or one above it, is this type or has it as its `modelName`. */
export function isInstance(record: unknown, type: SubjectKindType): boolean {
  if (isClass(type)) return record instanceof type;
  const own = (record ? Object.getPrototypeOf(record)?.constructor : undefined) as
    | SubjectClassType
    | undefined;
  return own?.modelName !== undefined && listLineage(own).some((each) => readModelName(each) === type);
}

/** A class's name in JSON: its own `modelName`, or `Paper>Draft` for a subclass that only inherits one. */
export function nameInJson(type: SubjectClassType): string | undefined {
  if (!type.modelName) return undefined;
  return readModelName(type) ?? `${nameInJson(Object.getPrototypeOf(type))}>${type.name}`;
}

/** For rules from JSON, which refer to types by name alone. */
export function listJsonAliases(type: SubjectKindType, rules: RuleType[]): string[] {
  if (typeof type === "string") return [type];
  if (!type.modelName) throw needsName(type);
  const aliases = listLineage(type).flatMap((each) => nameInJson(each) ?? []);
  // A minifier may have renamed this subclass, so a deny of an unknown sibling could be meant for it.
  const mayBeDenied = (name: unknown): boolean =>
    String(name).startsWith(`${type.modelName}>`) && !aliases.includes(name as string);
  if (
    !readModelName(type) &&
    rules.some((rule) => rule.inverted && [rule.subject].flat().some(mayBeDenied))
  ) {
    throw needsName(type);
  }
  return aliases;
}

/** For any rules. It throws where a rule might mean the type under another spelling, since a deny would miss. */
export function listAliases(type: SubjectKindType, rules: RuleType[]): SubjectKindType[] {
  const mentioned = rules.flatMap((rule) => rule.subject);
  const lineage = isClass(type)
    ? listLineage(type).flatMap((each) => [each, readModelName(each) ?? each])
    : [type];
  const namesakes = mentioned.filter(
    (other) => isClass(other) && lineage.includes(readModelName(other) ?? other),
  );
  const aliases = [...lineage, ...namesakes];
  const isUnknown = isClass(type) && !type.modelName && !mentioned.some((other) => aliases.includes(other));
  const doubtful = mentioned.find(
    (other) =>
      other !== "all" &&
      isClass(other) !== isClass(type) &&
      !aliases.includes(other) &&
      (isUnknown || labelSubject(other) === labelSubject(type)),
  );
  if (doubtful) throw needsName(isClass(type) ? type : doubtful);
  return aliases;
}
