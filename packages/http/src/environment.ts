/** Where an app runs. Only `LOCAL` and `DEVELOPMENT` show the details of a server error. */
export enum Environment {
  LOCAL = "local",
  DEVELOPMENT = "development",
  TEST = "test",
  STAGING = "staging",
  PRODUCTION = "production",
}

/** A member of `Environment`, or its value. */
export type EnvironmentType = `${Environment}`;

export function isEnvironment(value: unknown): value is Environment {
  return Object.values<unknown>(Environment).includes(value);
}

export function isDevelopment(environment: Environment): boolean {
  return environment === Environment.LOCAL || environment === Environment.DEVELOPMENT;
}
