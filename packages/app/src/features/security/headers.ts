import { Environment } from "@bannock/http";
import type { HeaderListType } from "@bannock/http/internal";
import { ConfigException } from "../../core/config-exception.js";

export function securityHeaders(
  option: boolean | Record<string, string | false> | undefined,
  env: Environment,
): HeaderListType {
  if (option === false) return {};
  const headers = new Headers({
    "x-content-type-options": "nosniff",
    "x-frame-options": "SAMEORIGIN",
    "referrer-policy": "strict-origin-when-cross-origin",
  });
  // Browsers ignore it over plain HTTP; over a developer's HTTPS it would pin localhost for a year.
  if (env === Environment.PRODUCTION || env === Environment.STAGING) {
    headers.set("strict-transport-security", "max-age=31536000");
  }
  for (const [name, value] of Object.entries(typeof option === "object" ? option : {})) {
    try {
      if (value === false) headers.delete(name);
      else headers.set(name, value);
    } catch (cause) {
      throw new ConfigException(`securityHeaders: ${JSON.stringify(name)} is not a valid header.`, cause);
    }
  }
  return Object.fromEntries(headers);
}
