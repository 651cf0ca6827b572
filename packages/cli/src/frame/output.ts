import { writeSync } from "node:fs";

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
};

export type StyleType = keyof typeof CODES;

function wantsColour(stream: { isTTY?: boolean }): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return FORCE_COLOR !== "0";
  return stream.isTTY === true && TERM !== "dumb";
}

/** `text` in a colour, if `stream` is a terminal and `NO_COLOR` is not set. */
export function paint(style: StyleType, text: string, stream: { isTTY?: boolean } = process.stdout): string {
  const [open, close] = CODES[style];
  return wantsColour(stream) ? `\u001b[${open}m${text}\u001b[${close}m` : text;
}

export function print(text = ""): void {
  console.log(text);
}

/** Not `console.error`, which colours all that it prints. */
export function printError(message: string): void {
  writeSync(process.stderr.fd, `${paint("red", "error:", process.stderr)} ${message}\n`);
}

/** To stderr, so that it stays out of piped output. */
export function printWarning(message: string): void {
  writeSync(process.stderr.fd, `${paint("yellow", "warning:", process.stderr)} ${message}\n`);
}

/** Lines up rows of cells, colours aside. */
export function columns(rows: string[][], indent = ""): string {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.entries()) {
      widths[index] = Math.max(widths[index] ?? 0, Bun.stringWidth(cell));
    }
  }
  const pad = (cell: string, index: number): string =>
    cell + " ".repeat((widths[index] ?? 0) - Bun.stringWidth(cell));
  return rows.map((row) => indent + row.map(pad).join("  ").trimEnd()).join("\n");
}

/** `1 migration`, `2 migrations`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
