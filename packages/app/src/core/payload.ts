import { type ParsedBodyType, refusal } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { compileJson, compileText, Invalid } from "@bannock/validation/internal";
import { after } from "./step.js";

/** Gives the validator of a route's body, in whichever format it came. */
export function compilePayload(
  { payload }: RouteConfigType,
  maxDepth: number,
): (body: ParsedBodyType) => unknown {
  if (!payload) return ({ value }) => value;
  const fromJson = compileJson(payload);
  const fromForm = compileText(payload, { maxDepth });
  return ({ format, value }) => {
    if (format === "json") return fromJson(value);
    if (format === "form") return fromForm(value);
    if (format === "opaque") throw refusal("E_UNSUPPORTED_MEDIA_TYPE");
    // No body: the schema may allow that; if not, its errors name the missing fields.
    return after(fromJson(undefined), (output) => (output instanceof Invalid ? fromJson({}) : output));
  };
}
