import { refusal } from "@bannock/http/internal";
import { allowsOrigin, trustsWithCookies } from "../cors/cors.js";
import { before, type StepType } from "../pipeline/step.js";
import type { RuntimeType } from "../runtime.js";
import { isCrossOrigin } from "../security/cross-site.js";

/** Browsers let any page open a socket to any site, so the server has to refuse. */
export function originStep({ options }: RuntimeType): StepType {
  const isAllowed = allowsOrigin(options.cors);
  return before((context) => {
    if (isCrossOrigin(context) && !isAllowed(context.header.get("origin"))) throw refusal("E_CROSS_SITE");
  });
}

/**
 * A browser adds the visitor's cookies and HTTP login to any page's socket. Unless CORS trusts that page with
 * credentials they go, before anything reads them, as they would from its `fetch`.
 */
export function ambientCredentialsStep({ options }: RuntimeType): StepType {
  const isTrusted = trustsWithCookies(options.cors);
  return before((context) => {
    const { header } = context;
    if (!isCrossOrigin(context) || isTrusted(header.get("origin"))) return;
    header.delete("cookie");
    if (/^(basic|digest|negotiate|ntlm)\b/i.test(header.get("authorization") ?? ""))
      header.delete("authorization");
  });
}
