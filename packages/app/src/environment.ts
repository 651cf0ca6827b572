import { readEnvironmentName } from "@bannock/common/environment";
import { Environment } from "@bannock/http";
import { isEnvironment } from "@bannock/http/internal";
import { ConfigException } from "./core/config-exception.js";

export function environmentFromVariables(): Environment {
  const { variable, name: value = Environment.PRODUCTION } = readEnvironmentName(Bun.env);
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
