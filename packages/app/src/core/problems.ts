import { isDatabaseUnavailable, isNulInText } from "@bannock/database/light";
import { Exception, type ProblemType } from "@bannock/exception";
import { type Context, isDevelopment, type LanguageType, refusal } from "@bannock/http/internal";
import type { CoreOptionsType } from "./options.js";
import { hideQueryValues } from "./query-values.js";

export type TranslateProblemType = (
  problem: ProblemType,
  error: unknown,
  language: LanguageType,
) => ProblemType;

export type DescribeErrorType = (error: unknown, context: Context) => ProblemType;

function report(error: unknown, context: Context, reportError: CoreOptionsType["reportError"]): void {
  const { logger, method, path, route } = context;
  logger.error({ err: hideQueryValues(error), method, path, route: route?.name }, "A request failed");
  if (!reportError) return;
  Promise.try(reportError, error, context).catch((err) => logger.error({ err }, "reportError failed"));
}

/** Only the database knows that it cannot store a text, so its refusal becomes the client's. */
function blameInput(error: unknown): unknown {
  if (error instanceof Exception || !isNulInText(error)) return error;
  const message = "The request has text with the character NUL (U+0000), which cannot be stored. Remove it.";
  return new Exception(message, { status: 400, code: "E_NUL_IN_TEXT", cause: error });
}

/** What a client may know of an error whose own message is not meant for it. */
function plainProblem(error: unknown): ProblemType {
  const own = error instanceof Exception ? error : undefined;
  const isOutage = own?.status === 503 || isDatabaseUnavailable(error);
  const plain = refusal(isOutage ? "E_SERVICE_UNAVAILABLE" : "E_INTERNAL_SERVER_ERROR");
  if (!own || isOutage) return plain.toProblem();
  return new Exception(plain.message, { status: own.status, code: own.code }).toProblem();
}

function detailsOf(error: unknown): Partial<ProblemType> {
  if (!(error instanceof Error)) return { detail: Bun.inspect(error) };
  const frames = error.stack?.split("\n").filter((line) => /^\s+at /.test(line));
  return { detail: error.message, data: { stack: frames?.map((frame) => frame.trim()) } };
}

export function createErrorDescriber(
  reportError: CoreOptionsType["reportError"],
  translate: TranslateProblemType | undefined,
): DescribeErrorType {
  return (thrown, context) => {
    const error = blameInput(thrown);
    const isExposed = error instanceof Exception && error.expose;
    const problem = isExposed ? error.toProblem() : plainProblem(error);
    if (problem.data && context.stripErrorData) {
      problem.data = context.stripErrorData(problem.data) as ProblemType["data"];
    }
    const translated = translate ? translate(problem, error, context.useLanguage()) : problem;
    if (isExposed && problem.status < 500) return translated;
    report(error, context, reportError);
    const showsDetails = !isExposed && isDevelopment(context.app.env.env);
    return { ...translated, ...(showsDetails && detailsOf(error)), requestId: context.requestId };
  };
}
