const TIMESTAMP = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/;

/**
 * The time in UTC as a version: `YYYYMMDDhhmmss`.
 *
 * @example
 * generateMigrationVersion(); // "20260115103045"
 */
export function generateMigrationVersion(now: Date = new Date()): string {
  return now.toISOString().slice(0, 19).replace(/\D/g, "");
}

/** The text of a version, or `undefined` if `value` is not a whole number. */
export function versionFrom(value: unknown): string | undefined {
  const isExact = typeof value === "string" || typeof value === "bigint" || Number.isSafeInteger(value);
  return isExact && /^\d+$/.test(String(value)) ? String(value) : undefined;
}

/** What makes two versions the same: `007` is `7`. */
export function keyOf(version: string): string {
  return version.replace(/^0+(?=\d)/, "");
}

export function compareVersions(a: string, b: string): number {
  const [left, right] = [keyOf(a), keyOf(b)];
  return left.length - right.length || Number(left > right) - Number(left < right);
}

export function byVersion(a: { version: string }, b: { version: string }): number {
  return compareVersions(a.version, b.version);
}

/** The next second, or for a version that is no time, the next number. */
export function versionAfter(version: string): string {
  const time = TIMESTAMP.test(version)
    ? Date.parse(version.replace(TIMESTAMP, "$1-$2-$3T$4:$5:$6Z"))
    : Number.NaN;
  const isTime = time < Date.UTC(9999, 0);
  return isTime ? generateMigrationVersion(new Date(time + 1000)) : String(BigInt(version) + 1n);
}
