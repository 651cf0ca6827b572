const HIDDEN = "[redacted]";
const MAX_CAUSES = 6;

/** Where database servers repeat a query's values in an error's message. */
const places = [
  // MySQL and MariaDB
  /(Duplicate entry ').*(' for key )/s,
  /((?:ncorrect|nvalid) [\w ]+ value: ').*?('(?: for (?:column|function) .*)?)$/s,
  // PostgreSQL
  /(^(?:invalid input (?:syntax|value)|malformed \w+ literal|[\w/ ]+ out of range)[^:]*: ").*(")/s,
  /(^(?:value )?").*(" is (?:out of range|not a valid))/s,
];

/** Drizzle's message ends in every value of its query, and an app may quote that message in any text. */
export function hideDrizzleValues(text: string): string {
  if (!text.includes("Failed query: ")) return text;
  return text.replace(/\nparams: .*/s, `\nparams: ${HIDDEN}`);
}

function hideInText(text: string): string {
  return places.reduce((result, place) => result.replace(place, `$1${HIDDEN}$2`), hideDrizzleValues(text));
}

/** Drivers and builders also hang the values themselves on their errors, where other loggers print them. */
function carriesValues(error: Error): boolean {
  return ("query" in error && "params" in error) || ("detail" in error && "severity" in error);
}

/** The error itself, or a copy for the log if it or one of its causes repeats the values of a query. */
export function hideQueryValues(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error) || depth >= MAX_CAUSES) return error;
  const message = hideInText(String(error.message));
  const cause = hideQueryValues(error.cause, depth + 1);
  if (message === error.message && cause === error.cause && !carriesValues(error)) return error;
  const { code, errno } = error as { code?: unknown; errno?: unknown };
  const copy = new Error(message, cause === undefined ? undefined : { cause });
  const stack = error.stack?.replace(error.message, () => message);
  return Object.assign(copy, { name: error.name, stack, code, errno });
}
