/** JSON as the server reads it: a bigint is a string of digits. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, child) => (typeof child === "bigint" ? `${child}` : child));
}

/** Gives undefined for what is not JSON. */
export function fromJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
