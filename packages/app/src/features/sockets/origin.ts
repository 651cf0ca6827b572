import { type Context, isDevelopment, refusal } from "@bannock/http/internal";
import { isCrossOrigin, type OriginsType } from "../../core/origins.js";
import { before, type StepType } from "../../core/step.js";

/** A browser shows nothing of why a socket failed, and the usual cause is a proxy in between. */
function guessCause({ header, client, services }: Context): string {
  const page = URL.parse(header.get("origin") ?? "");
  const own = URL.parse(`http://${client.authority}`);
  const allow = "If the page really is another site, name its origin in the cors option.";
  if (!page || !own) return `The page has no origin, as when it is opened from a file. Serve it over HTTP.`;
  if (header.has("x-forwarded-host") && !services.trustedProxies) {
    return `A proxy sent X-Forwarded-Host, which is ignored until trustProxy names that proxy. ${allow}`;
  }
  if (page.hostname === own.hostname && page.port && !own.port) {
    return `A proxy seems to have dropped the port from Host. In nginx, pass $http_host and not $host. ${allow}`;
  }
  return `A proxy may have rewritten Host. In Vite's server.proxy, leave changeOrigin off and set ws: true. ${allow}`;
}

/** Browsers let any page open a socket to any site, so the server has to refuse. */
export function originStep(origins: OriginsType): StepType {
  return before((context) => {
    const origin = context.header.get("origin");
    if (!isCrossOrigin(context) || origins.allows(origin)) return;
    if (isDevelopment(context.services.app.env.env)) {
      const facts = { origin, host: context.client.authority };
      context.logger.warn(
        facts,
        `A socket was refused, since its origin is not this host. ${guessCause(context)}`,
      );
    }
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
    if (/^(basic|digest|negotiate|ntlm)\b/i.test(header.get("authorization") ?? "")) {
      header.delete("authorization");
    }
  });
}
