import { type Context, refusal } from "@bannock/http/internal";
import type { RateLimitType } from "@bannock/routing";
import { after, before, type StepType } from "../../core/step.js";
import type { CounterType } from "./counter.js";

/** An IPv6 customer holds a whole /64, and could otherwise take a new address for each request. */
function networkOf(address: string): string {
  const canonical = address.includes(":") && URL.parse(`http://[${address}]`)?.hostname.slice(1, -1);
  if (!canonical) return address;
  const [head = [], tail = []] = canonical.split("::").map((half) => (half ? half.split(":") : []));
  return [...head, ...Array(8 - head.length - tail.length).fill("0"), ...tail].slice(0, 4).join(":");
}

/** A custom key is hashed: it may be long, or a secret such as an API key. */
function keyOf(custom: string | number | null | undefined, context: Context): string {
  if (custom === undefined || custom === null || custom === "") return `ip:${networkOf(context.ip)}`;
  return `key:${Bun.SHA256.hash(String(custom), "base64url")}`;
}

export function rateLimitStep(
  rule: RateLimitType | undefined,
  scope: string,
  count: CounterType,
): StepType | undefined {
  if (!rule) return undefined;
  const { limit, key } = rule;
  const windowMs = Math.ceil(rule.window * 1000);
  return before((context) => {
    const counted = after(key?.(context), (custom) => count(scope, keyOf(custom, context), windowMs));
    return after(counted, ({ hits, remainingMs }) => {
      const seconds = String(Math.max(1, Math.ceil(remainingMs / 1000)));
      context.addHeader("ratelimit-limit", String(limit));
      context.addHeader("ratelimit-remaining", String(Math.max(0, limit - hits)));
      context.addHeader("ratelimit-reset", seconds);
      if (hits <= limit) return;
      context.addHeader("retry-after", seconds);
      throw refusal("E_TOO_MANY_REQUESTS");
    });
  });
}
