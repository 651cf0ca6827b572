import { Environment } from "@bannock/http";
import { isEnvironment } from "@bannock/http/internal";
import { ConfigException } from "./config-exception.js";

export function environmentFromVariables(): Environment {
  const variable = Bun.env.APP_ENV ? "APP_ENV" : "NODE_ENV";
  const value = Bun.env[variable]?.trim().toLowerCase() || Environment.PRODUCTION;
  if (isEnvironment(value)) return value;
  throw new ConfigException(
    `${variable} is ${JSON.stringify(value)}. Set APP_ENV to one of: ${Object.values(Environment).join(", ")}.`,
  );
}

export function secretsOf(option: string | readonly string[] | undefined): readonly string[] {
  if (option !== undefined) return [option].flat();
  const secret = Bun.env.APP_SECRET;
  if (secret && secret.length < 32) throw new ConfigException("APP_SECRET must have 32 characters or more.");
  return secret ? [secret] : [];
}
