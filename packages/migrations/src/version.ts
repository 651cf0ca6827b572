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
export function trimZeros(version: string): string {
  return version.replace(/^0+(?=\d)/, "");
}

export function compareVersions(a: string, b: string): number {
  const [left, right] = [trimZeros(a), trimZeros(b)];
  if (left.length !== right.length) return left.length - right.length;
  if (left === right) return 0;
  return left < right ? -1 : 1;
}

export function byVersion(a: { version: string }, b: { version: string }): number {
  return compareVersions(a.version, b.version);
}

/** The version that a migration sorts as, and its turn among others that sort as the same. */
export type PositionType = { version: string; rank: number };
export type OrderedType = { version: string; position?: PositionType | undefined };

/** The order of running. It is that of the versions, except in some of the folders that other tools wrote. */
export function byOrder(a: OrderedType, b: OrderedType): number {
  return byVersion(a.position ?? a, b.position ?? b) || (a.position?.rank ?? 0) - (b.position?.rank ?? 0);
}

/** The next second, or for a version that is no time, the next number. */
export function versionAfter(version: string): string {
  const time = TIMESTAMP.test(version)
    ? Date.parse(version.replace(TIMESTAMP, "$1-$2-$3T$4:$5:$6Z"))
    : Number.NaN;
  const isTime = time < Date.UTC(9999, 0);
  return isTime ? generateMigrationVersion(new Date(time + 1000)) : String(BigInt(version) + 1n);
}
