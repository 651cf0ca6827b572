import { readModelName, type SubjectKindType } from "../subject.js";

type QuestionType = [action: string, subject: SubjectKindType];

const filtersByPermission = new WeakMap<object, QuestionType[]>();

function nameSubject(subject: SubjectKindType): SubjectKindType {
  return typeof subject === "string" ? subject : (readModelName(subject) ?? subject);
}

/** Whether `toSql` or an `accessible` was asked for this action and subject on this permission. */
export function wasFiltered(permission: object, action: string, subject: SubjectKindType): boolean {
  const name = nameSubject(subject);
  return (
    filtersByPermission.get(permission)?.some((asked) => asked[0] === action && asked[1] === name) ?? false
  );
}

export function noteFiltered(permission: object, action: string, subject: SubjectKindType): void {
  const question: QuestionType = [action, nameSubject(subject)];
  const filters = filtersByPermission.get(permission);
  if (!filters) filtersByPermission.set(permission, [question]);
  else if (!wasFiltered(permission, action, subject)) filters.push(question);
}
