// What a dump holds for psql, and not for the server: backslash commands, and the rows that follow a COPY.

/** `next` is where the script goes on. There is neither `text` nor `fault` if nothing is to be sent. */
export type PsqlPartType = { next: number; text?: string; fault?: string };

const COPY_FROM_STDIN = /^copy\s(.+?)\sfrom\s+stdin\b(.*)$/is;
const END_OF_ROWS = /^\\\.$/gm;

function findNextLine(script: string, at: number): number {
  const end = script.indexOf("\n", at);
  return end === -1 ? script.length : end + 1;
}

/** pg_dump's `\restrict` only forbids other backslash commands, and none is run here. */
export function readPsqlCommand(script: string, at: number): PsqlPartType {
  const next = findNextLine(script, at);
  const [command = ""] = script.slice(at, next).split(/\s/);
  if (command === "\\restrict" || command === "\\unrestrict") return { next };
  return { next, fault: `has ${command}, which is a command of psql and not SQL. Remove it` };
}

/** COPY's escapes are those of an E'' text, but for these: it has \v, and any other letter stands for itself. */
function toLiteral(field: string): string {
  if (field === "\\N") return "null";
  const text = field.replace(/\\(.)|'/gs, (whole, escaped = "'") => {
    if (escaped === "'") return "''";
    if (escaped === "v") return "\\013";
    return /[bfnrtx0-7\\]/.test(escaped) ? whole : escaped;
  });
  return `E'${text}'`;
}

function toValues(row: string): string {
  // A backslash may also escape a tab.
  const fields = row.split(/(?<=(?<!\\)(?:\\\\)*)\t/).map(toLiteral);
  return `(${fields.join(", ")})`;
}

/** Bun's client cannot feed a COPY, so one with its rows at `after` becomes an INSERT of the same rows. */
export function readCopy(statement: string, script: string, after: number): PsqlPartType | undefined {
  const [, target, options = ""] = COPY_FROM_STDIN.exec(statement) ?? [];
  if (target === undefined) return undefined;
  const start = findNextLine(script, after);
  END_OF_ROWS.lastIndex = start;
  const end = END_OF_ROWS.exec(script)?.index;
  if (end === undefined) {
    const fault = "has a COPY whose rows do not end with a line of \\. alone. Restore the rest of the file";
    return { next: script.length, fault };
  }
  const next = findNextLine(script, end);
  if (options.trim() !== "") {
    const fault = "has a COPY FROM stdin with options. Write its rows as INSERTs, as pg_dump --inserts does";
    return { next, fault };
  }
  if (end === start) return { next };
  const rows = script.slice(start, end - 1).split("\n");
  return {
    next,
    text: `insert into ${target} overriding system value values ${rows.map(toValues).join(",\n")}`,
  };
}
