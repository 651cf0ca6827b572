// A stem is the name of a migration's file or folder, less `.sql`, `.up.sql` or `.down.sql`.

type NamedVersionType = { version: string; name: string };

const NUMBERED = /^(\d+)(?:[_-](.*))?$/s;
const DAY = String.raw`(?:19|2\d)\d\d(?:[-_.](?:0[1-9]|1[0-2])[-_.]?[0-3]\d|(?:0[1-9]|1[0-2])[0-3]\d(?=T))`;
const TIME = String.raw`[-_.T ][0-2]\d(?:[-_.:]?[0-5]\d)(?:[-_.:]?\d\d)?`;
/** Diesel counts after the time, and some of its users count in place of one. */
const COUNTERS = String.raw`(?:-\d+)*`;
const DATED = new RegExp(`^(${DAY}(?:${TIME})?${COUNTERS})(?:[_-](.*))?$`, "s");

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
