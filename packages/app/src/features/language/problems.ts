import { Exception, type ProblemType } from "@bannock/exception";
import { type LanguageType, refusals } from "@bannock/http/internal";
import { ValidationException } from "../../core/validation-exception.js";
import { translateIssue } from "./issues.js";
import type { AppLanguageType } from "./languages.js";
import { appWording, kitWording, type PhrasebookType } from "./phrasebook.js";

const englishTexts = new Map<string, string>(
  Object.entries(refusals).map(([code, [, text]]) => [code, text]),
);

const policyTexts = new Map([
  ["E_FORBIDDEN", "You may ask only about yourself"],
  ["E_UNKNOWN_USER", "There is no such user"],
  ["E_UNKNOWN_SUBJECT", "Records of this subject cannot be asked about"],
]);

/** The code whose text `detail` is, if the kit wrote it. The same code may carry an author's own message. */
function kitCodeOf({ code, detail, data }: ProblemType, error: unknown): string | undefined {
  if (!(error instanceof Exception && error.expose)) {
    return code === "E_SERVICE_UNAVAILABLE" ? code : "E_INTERNAL_SERVER_ERROR";
  }
  if (detail === policyTexts.get(code)) return code;
  if (error.name === "PermissionException") {
    // A rule's reason follows the list of fields.
    const isBareList = code === "E_FIELD_FORBIDDEN" && detail.endsWith(String(fieldsOf(data)));
    if (isBareList || code === "E_FORBIDDEN") return code;
  }
  return detail === englishTexts.get(code)?.replace("{{ limit }}", String(data?.limit)) ? code : undefined;
}

function fieldsOf(data: ProblemType["data"]): unknown {
  return Array.isArray(data?.fields) ? data.fields.join(", ") : data?.fields;
}

function translateDetail(
  problem: ProblemType,
  error: unknown,
  phrasebooks: readonly PhrasebookType[],
): string {
  const { code, detail, data } = problem;
  const values = { count: typeof data?.limit === "number" ? data.limit : undefined, ...data };
  const kitCode = kitCodeOf(problem, error);
  if (!kitCode) {
    return appWording(phrasebooks, detail, englishTexts.has(code) ? undefined : `errors.${code}`, values);
  }
  return kitWording(phrasebooks, detail, ({ ofEither }) =>
    ofEither(`errors.${kitCode}`, { ...values, fields: fieldsOf(data) }),
  );
}

/** Gives a problem in the request's language. */
export function translateProblem(problem: ProblemType, error: unknown, language: LanguageType): ProblemType {
  const { phrasebooks } = language as AppLanguageType;
  const failures = error instanceof ValidationException ? error.failures : [];
  const issues = problem.issues?.map((issue, index) => translateIssue(issue, failures[index], phrasebooks));
  return { ...problem, detail: translateDetail(problem, error, phrasebooks), ...(issues && { issues }) };
}
