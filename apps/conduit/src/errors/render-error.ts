import type { RenderErrorType } from "bannock/app";
import type { IssueType, ProblemType } from "bannock/exception";
import type { ContextType } from "bannock/http";
import type { ErrorsType } from "./schemas";

/** `user.email` is `email`, and `article.tagList.2` is `tagList`. */
function fieldOf({ path }: IssueType): string {
  return path.split(".").findLast((segment) => !/^\d*$/.test(segment)) ?? "request";
}

/** One message a field. A blank value may break other rules too, and is still just blank. */
function fieldErrors(issues: IssueType[], { t }: ContextType): ErrorsType {
  const blank = t("problems.blank");
  const isBlank = ({ code, message }: IssueType): boolean => code === "required" || message === blank;
  return Object.fromEntries(
    [...Map.groupBy(issues, fieldOf)].map(([field, own]) => [
      field,
      [own.some(isBlank) ? blank : t("problems.invalid")],
    ]),
  );
}

function errorsOf({ status, code, detail, data, issues }: ProblemType, context: ContextType): ErrorsType {
  if (issues) return fieldErrors(issues, context);
  if (code === "E_UNAUTHORIZED") return { token: [context.t("problems.missing")] };
  // The refusals of `authorize` name their subject.
  if (typeof data?.subject === "string") {
    return {
      [data.subject.toLowerCase()]: [context.t(status === 404 ? "problems.notFound" : "problems.forbidden")],
    };
  }
  return { [String(data?.field ?? "request")]: [detail] };
}

/** RealWorld's format: `{ errors: { <field>: [<message>] } }`. */
export const renderError: RenderErrorType = (problem, context) =>
  context.response.json({ errors: errorsOf(problem, context) }, problem.status);
