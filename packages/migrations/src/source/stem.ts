// A stem is the name of a migration's file or folder, less `.sql`, `.up.sql` or `.down.sql`.

type NamedVersionType = { version: string; name: string };

const NUMBERED = /^(\d+)(?:[_-](.*))?$/s;
const DAY = String.raw`(?:19|2\d)\d\d(?:[-_.](?:0[1-9]|1[0-2])[-_.]?[0-3]\d|(?:0[1-9]|1[0-2])[0-3]\d(?=T))`;
const TIME = String.raw`[-_.T ][0-2]\d(?:[-_.:]?[0-5]\d)(?:[-_.:]?\d\d)?`;
/** Diesel counts after the time, and some of its users count in place of one. */
const COUNTERS = String.raw`(?:-\d+)*`;
const DATED = new RegExp(`^(${DAY}(?:${TIME})?${COUNTERS})(?:[_-](.*))?$`, "s");
const YEAR_LAST = /^(\d\d?)([-_])(\d\d?)\2((?:19|20)\d\d)(?![\da-z])/i;

/** The first digits, and the rest. */
export function splitAtFirstNumber(stem: string): NamedVersionType | undefined {
  const [, version, name = ""] = NUMBERED.exec(stem) ?? [];
  return version === undefined ? undefined : { version, name };
}

/** A date is a version as a whole: `2026-01-15_users` has the version 20260115. */
export function parseStem(stem: string): NamedVersionType | undefined {
  const [, date, name = ""] = DATED.exec(stem) ?? [];
  return date === undefined ? splitAtFirstNumber(stem) : { version: date.replace(/\D/g, ""), name };
}

/** The version of a date, or of a stem that starts with one. */
export function parseDate(text: string): string | undefined {
  return DATED.test(text) ? parseStem(text)?.version : undefined;
}

/** The days that a stem such as `15-01-2026_users` may mean, as versions. Its day or its month may be first. */
export function parseYearLast(stem: string): string[] {
  const [, first = "", , second = "", year] = YEAR_LAST.exec(stem) ?? [];
  if (year === undefined) return [];
  const [left, right] = [first.padStart(2, "0"), second.padStart(2, "0")];
  return [`${year}-${right}-${left}`, `${year}-${left}-${right}`].flatMap((date) => parseDate(date) ?? []);
}
