import { refusal } from "@bannock/http/internal";
import { isCrossOrigin, type OriginsType } from "../../core/origins.js";
import { before, type StepType } from "../../core/step.js";

/** Browsers let any page open a socket to any site, so the server has to refuse. */
export function originStep(origins: OriginsType): StepType {
  return before((context) => {
    if (isCrossOrigin(context) && !origins.allows(context.header.get("origin")))
      throw refusal("E_CROSS_SITE");
  });
}

/**
 * A browser adds the visitor's cookies and HTTP login to any page's socket. Unless CORS trusts that page with
 * credentials they go, before anything reads them, as they would from its `fetch`.
 */
export function ambientCredentialsStep(origins: OriginsType): StepType {
  return before((context) => {
    const { header } = context;
    if (!isCrossOrigin(context) || origins.trusts(header.get("origin"))) return;
    header.delete("cookie");
    if (/^(basic|digest|negotiate|ntlm)\b/i.test(header.get("authorization") ?? ""))
      header.delete("authorization");
  });
}
