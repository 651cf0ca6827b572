import { type Context, Reply } from "@bannock/http/internal";
import { carriesData, isJson, withText } from "../../core/response-schema.js";
import type { AnswerCheckType, OutcomeType } from "../../core/step.js";
import type { GuardedType } from "./guarded.js";
import { checkList, requireFilter, uncheckedList } from "./list-answer.js";
import { hasNothingToStrip, stripRecord, stripStrayRecord } from "./record-answer.js";

/** Holds a successful answer to the rules, before the response schema strips the keys that they test. */
export function answerCheck(guarded: GuardedType): AnswerCheckType | undefined {
  const { list, at } = guarded;
  if (list === undefined && at === false) return undefined;

  function checkData(data: unknown, context: Context): unknown {
    if (list !== undefined) return checkList(data, list, guarded, context);
    return stripRecord(data, at as string, guarded, context);
  }

  /** A download or a redirect is no record. But a list in any other format cannot be seen into. */
  function checkOther(outcome: OutcomeType, context: Context): OutcomeType {
    if (list === undefined || outcome.status >= 300) return outcome;
    if (guarded.checkRows) throw uncheckedList("an answer that is not JSON", guarded);
    requireFilter(guarded, context);
    return outcome;
  }

  async function checkNative(response: Response, context: Context): Promise<Response> {
    const text = await response.text();
    const data = JSON.parse(text);
    const checked = checkData(data, context);
    return withText(response, checked === data ? text : JSON.stringify(checked));
  }

  function checkReply(reply: Reply<unknown>, check: typeof checkData, context: Context): OutcomeType {
    const data = check(reply.data, context);
    return data === reply.data ? reply : new Reply("json", reply.status, data);
  }

  /** A refusal is no record, but may hold one, as a 409 does. */
  function checkRefusal(data: unknown, context: Context): unknown {
    return list === undefined ? stripStrayRecord(data, guarded, context) : data;
  }

  return (outcome, context) => {
    const isJsonReply = outcome instanceof Reply && outcome.kind === "json";
    if (isJsonReply && outcome.status >= 400) return checkReply(outcome, checkRefusal, context);
    if (!carriesData(outcome)) return outcome;
    if (isJsonReply) return checkReply(outcome, checkData, context);
    if (outcome instanceof Reply || !isJson(outcome) || !outcome.body) return checkOther(outcome, context);
    // It may be a stored file, of any size, or one that does not parse.
    if (list === undefined && hasNothingToStrip(guarded, context)) return outcome;
    return checkNative(outcome, context);
  };
}
