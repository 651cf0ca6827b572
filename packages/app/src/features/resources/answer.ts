import { type Context, Reply } from "@bannock/http/internal";
import { carriesData, isJson, withText } from "../../core/response-schema.js";
import type { AnswerCheckType, OutcomeType } from "../../core/step.js";
import type { GuardedType } from "./guarded.js";
import { checkList, requireFilter, uncheckedList } from "./list-answer.js";
import { stripRecord } from "./record-answer.js";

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

  return (outcome, context) => {
    if (!carriesData(outcome)) return outcome;
    if (outcome instanceof Reply) {
      if (outcome.kind !== "json") return checkOther(outcome, context);
      const data = checkData(outcome.data, context);
      return data === outcome.data ? outcome : new Reply("json", outcome.status, data);
    }
    if (!isJson(outcome) || !outcome.body) return checkOther(outcome, context);
    return checkNative(outcome, context);
  };
}
