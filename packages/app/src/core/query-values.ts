const HIDDEN = "[redacted]";
const MAX_CAUSES = 6;

/** Where query builders and database servers repeat a query's values in an error's message. */
const places = [
  // Drizzle
  /(^Failed query: .*?\nparams: ).*()$/s,
  // MySQL and MariaDB
  /(Duplicate entry ').*(' for key )/s,
  /((?:ncorrect|nvalid) [\w ]+ value: ').*?('(?: for (?:column|function) .*)?)$/s,
  // PostgreSQL
  /(^(?:invalid input (?:syntax|value)|malformed \w+ literal|[\w/ ]+ out of range)[^:]*: ").*(")/s,
  /(^(?:value )?").*(" is (?:out of range|not a valid))/s,
];

function hideInText(text: string): string {
  return places.reduce((result, place) => result.replace(place, `$1${HIDDEN}$2`), text);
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
