import { isObjectOrList } from "@bannock/common/objects";
import { mistake } from "../exception.js";

type PredicateType = (record: unknown) => unknown;

/** Whether a truthy answer was plainly meant as something other than "yes": fields, a condition or a list. */
function isMisleading(answer: unknown, predicate: PredicateType, record: unknown): boolean {
  if (typeof answer === "string") return isObjectOrList(record) && answer in record;
  if (!isObjectOrList(answer)) return typeof answer === "function";
  // `text.match()` gives a list with an index, or null.
  if (Array.isArray(answer)) return !("index" in answer);
  if (answer instanceof Date) return false;
  // `members.find()` gives the same object each time. One that the function makes says nothing by existing.
  return Symbol.iterator in answer || predicate(record) !== answer;
}

/** Calls a function condition. A value of the record, such as 1 or a date, counts by its truthiness. */
export function askPredicate(predicate: PredicateType, record: unknown): boolean {
  const answer = predicate(record);
  if (answer === true || !answer) return answer === true;
  if (isObjectOrList(answer) && typeof answer.then === "function") {
    throw mistake("E_PERMISSION_RULE", "A function condition cannot be async");
  }
  if (isMisleading(answer, predicate, record)) {
    throw mistake(
      "E_PERMISSION_RULE",
      "A function condition must answer true or false. Fields and conditions go in the rule itself",
    );
  }
  return true;
}
