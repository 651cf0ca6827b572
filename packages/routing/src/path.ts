export function segmentsOf(path: string): string[] {
  return path.slice(1).split("/");
}

function segmentFault(segment: string, index: number, segments: readonly string[]): string | undefined {
  const isLast = index === segments.length - 1;
  if (segment.startsWith(":")) {
    if (!/^:[A-Za-z_]\w*$/.test(segment) || segment === ":__proto__") {
      return `"${segment}" is not a parameter: write a colon and a name, and nothing else in that segment`;
    }
    return segments.indexOf(segment) < index ? `the parameter "${segment}" appears twice` : undefined;
  }
  if (segment === "") return isLast ? undefined : "it has an empty segment";
  if (segment === "*") return isLast ? undefined : "a * can only be the last segment";
  if (segment.includes("%")) return `"${segment}" holds a percent escape: write the character itself`;
  const isMisread = /^\.\.?$|[:*?#\\\p{Cc}\p{Cs}]/u.test(segment);
  return isMisread ? `${JSON.stringify(segment)} cannot be a segment of a path` : undefined;
}

export function pathFault(path: unknown): string | undefined {
  if (typeof path !== "string" || !path.startsWith("/")) return "a path starts with a slash";
  return segmentsOf(path).map(segmentFault).find(Boolean);
}

/**
 * Whether a path is made of plain segments, `:name` segments and at most a final `*`.
 *
 * @example
 * isValidRoutePath("/files/:id.json"); // false
 */
export function isValidRoutePath(path: string): boolean {
  return pathFault(path) === undefined;
}

/**
 * @example
 * extractParameterNames("/users/:userId/posts/:postId"); // ["userId", "postId"]
 */
export function extractParameterNames(path: string): string[] {
  return path.split("/").flatMap((segment) => (segment.startsWith(":") ? [segment.slice(1)] : []));
}

/** The keys of `context.params`: the names, and `*` for a final wildcard. */
export function parameterKeys(path: string): string[] {
  return [...extractParameterNames(path), ...(path.endsWith("/*") ? ["*"] : [])];
}

/** Where a route is served: `<prefix>/v<version><path>`. */
export function mountedPath({ path, version }: { path: string; version?: number }, prefix = ""): string {
  const base = version === undefined ? prefix : `${prefix}/v${version}`;
  return path === "/" && base ? base : base + path;
}

/** Two paths of one shape take the same requests. */
export function shapeOf(path: string): string {
  return path.replace(/\/:\w+/g, "/:");
}
