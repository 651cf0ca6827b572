export type RecordType = { time: string; level: string; msg: string; [field: string]: unknown };

type LoggedErrorType = { name?: string; message?: string; stack?: unknown; cause?: unknown };

/** Line breaks and terminal escapes in a user's text must not forge a line or redraw the screen. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code === 10 ? "\\n" : `\\u${code.toString(16).padStart(4, "0")}`;
  });
}

export function jsonLine(record: RecordType): string {
  return oneLine(JSON.stringify(record));
}

function errorLines(error: unknown, label = ""): string[] {
  if (error === undefined) return [];
  const { name, message, stack, cause } = (error ?? {}) as LoggedErrorType;
  if (!Array.isArray(stack)) return [`  ${label}${JSON.stringify(error)}`];
  return [
    `  ${label}${name}: ${message}`,
    ...stack.map((frame) => `    ${frame}`),
    ...errorLines(cause, "Caused by "),
  ];
}

export function readableLines({ time, level, msg, err, ...fields }: RecordType): string {
  const pairs = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(
      ([key, value]) =>
        `${key}=${typeof value === "string" && /^[^\s"]+$/.test(value) ? value : JSON.stringify(value)}`,
    );
  const clock = new Date(time).toTimeString().slice(0, 8);
  const head = [clock, level.toUpperCase().padEnd(5), msg, ...pairs].join(" ");
  return [head, ...errorLines(err)].map(oneLine).join("\n");
}
