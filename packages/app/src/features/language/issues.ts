import type { IssueType } from "@bannock/exception";
import { createFormatter } from "@bannock/translation";
import type { FailureType } from "@bannock/validation/internal";
import { fr } from "./messages/fr.js";
import { appWording, kitWording, type PhrasebookType } from "./phrasebook.js";

function valuesOf(
  { code, path, params = {} }: FailureType,
  { locale, ofEither }: PhrasebookType,
): Record<string, unknown> {
  const { limit, format, expected } = params;
  const values = { ...params, path, context: format, count: typeof limit === "number" ? limit : undefined };
  const choices = String(expected).split(", ");
  if (code === "enum") return { ...values, count: choices.length };
  if (code !== "type") return values;
  const names = choices.map((name) => ofEither(`validation.types.${name}`) ?? name);
  return { ...values, expected: createFormatter(locale).list(names, { type: "disjunction" }) };
}

/** Every shipped catalogue has each of the kit's codes. */
function isKitCode(code: string): boolean {
  return code === "custom" || Object.hasOwn(fr.validation, code);
}

/** `failure` is given if a schema raised the issue; an app may also throw issues of its own. */
export function translateIssue(
  issue: IssueType,
  failure: FailureType | undefined,
  phrasebooks: readonly PhrasebookType[],
): IssueType {
  const { code, path } = issue;
  const key = `validation.${code}`;
  const message =
    failure && code !== "custom"
      ? kitWording(phrasebooks, issue.message, (book) => book.ofEither(key, valuesOf(failure, book)))
      : appWording(phrasebooks, issue.message, isKitCode(code) ? undefined : key, { path });
  return { ...issue, message };
}
