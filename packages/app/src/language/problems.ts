import type { ProblemType } from "@bannock/exception";
import type { LanguageType } from "@bannock/http/internal";

/** Gives a problem in the request's language. */
export function translateProblem(problem: ProblemType, _error: unknown, language: LanguageType): ProblemType {
  const key = `errors.${problem.code}`;
  return language.has(key) ? { ...problem, detail: language.t(key) } : problem;
}
