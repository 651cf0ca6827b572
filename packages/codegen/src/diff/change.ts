/** `unknown` is a change that was seen and could not be judged. It never counts as safe. */
export type VerdictType = "breaking" | "unknown" | "safe";

export type FindingType = {
  verdict: VerdictType;
  /** Such as `payload.title`, `status` or `roles`. Empty for the route as a whole. */
  field: string;
  message: string;
};

export type ChangeType = FindingType & {
  /** The route's name. Empty for what all routes share. */
  route: string;
};

export function describeChange(before: unknown, after: unknown): string {
  return `was ${before}, is now ${after}`;
}

export function breaking(field: string, message: string): FindingType {
  return { verdict: "breaking", field, message };
}

export function safe(field: string, message: string): FindingType {
  return { verdict: "safe", field, message };
}
