import { fail } from "./exception.js";
import type { RuleType } from "./rule.js";
import { isClass, labelOf, type SubjectKindType } from "./subject.js";

function needsName(type: SubjectKindType): never {
  return fail("SUBJECT", `Class ${labelOf(type)} needs a static modelName to be matched to names`);
}

/** A name, or a class with the classes above it and their `modelName`s. */
function lineageOf(type: SubjectKindType): SubjectKindType[] {
  if (!isClass(type)) return [type];
  const parent = Object.getPrototypeOf(type);
  return [type, type.modelName ?? type, ...(isClass(parent) ? lineageOf(parent) : [])];
}

/** For rules that refer to types by name alone, as those from JSON do. */
export function namesOf(type: SubjectKindType): SubjectKindType[] {
  return isClass(type) && !type.modelName ? needsName(type) : lineageOf(type);
}

/** For any rules. It throws where a rule might mean the type under another spelling, since a deny would miss. */
export function aliasesIn(type: SubjectKindType, rules: RuleType[]): SubjectKindType[] {
  const mentioned = rules.flatMap((rule) => rule.subject);
  const lineage = lineageOf(type);
  const aliases = [
    ...lineage,
    ...mentioned.filter((other) => isClass(other) && lineage.includes(other.modelName ?? other)),
  ];
  const isUnknown = isClass(type) && !type.modelName && !mentioned.some((other) => aliases.includes(other));
  const doubt = mentioned.find(
    (other) =>
      other !== "all" &&
      isClass(other) !== isClass(type) &&
      !aliases.includes(other) &&
      (isUnknown || labelOf(other) === labelOf(type)),
  );
  return doubt ? needsName(isClass(type) ? type : doubt) : aliases;
}
