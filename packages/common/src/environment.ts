export type EnvironmentNameType = {
  /** The variable that was read, for messages. */
  variable: "APP_ENV" | "NODE_ENV";
  /** In lower case, and not checked. Undefined when neither variable is set. */
  name: string | undefined;
};

/** `APP_ENV` outranks `NODE_ENV`. A blank one counts as not set. */
export function readEnvironmentName(variables: Record<string, string | undefined>): EnvironmentNameType {
  const variable = variables.APP_ENV?.trim() ? "APP_ENV" : "NODE_ENV";
  return { variable, name: variables[variable]?.trim().toLowerCase() || undefined };
}
