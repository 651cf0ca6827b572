import { misuse, Reply } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { statusException } from "@bannock/socket/internal";
import { jsonText } from "../../core/responder.js";
import { isJson, outputCheck } from "../../core/response-schema.js";
import { type Awaitable, after } from "../../core/step.js";

export type OutputType = (answer: unknown) => Awaitable<string>;

async function toReply(response: Response): Promise<Reply<unknown>> {
  return new Reply("json", response.status, await (isJson(response) ? response.json() : response.text()));
}

function readData({ kind, status, data }: Reply<unknown>, route: RouteConfigType): unknown {
  if (kind === "error") throw data;
  if (status >= 400) throw statusException(status, kind === "json" ? data : undefined);
  if (kind === "json" || typeof data === "string") return data;
  throw misuse("E_INVALID_RESPONSE", `Socket route "${route.name}" can send JSON or text, and nothing else.`);
}

/** Turns an answer, or bare data, into checked and stripped JSON text. An error answer is thrown. */
export function compileOutput(route: RouteConfigType, option: "response" | "event"): OutputType {
  const schema = route[option];
  const check = schema ? outputCheck(schema, route, option) : (data: unknown): unknown => data;
  const output: OutputType = (answer) => {
    if (answer instanceof Response) return after(toReply(answer), output);
    const checked = check(answer instanceof Reply ? readData(answer, route) : answer);
    return checked instanceof Promise ? checked.then(jsonText) : jsonText(checked);
  };
  return output;
}
