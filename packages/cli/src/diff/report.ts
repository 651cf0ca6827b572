import type { DiffType, VerdictType } from "@bannock/codegen/diff";
import { columns, count, paint, print, type StyleType } from "../frame/output.js";

const SECTIONS: [verdict: VerdictType, title: string, style: StyleType][] = [
  ["breaking", "Breaks clients", "red"],
  ["unknown", "Cannot be judged", "yellow"],
  ["safe", "Safe", "green"],
];

/** A document's names and patterns are somebody's text, which must not drive the terminal. */
function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

function printSection(title: string, rows: string[][]): void {
  if (rows.length === 0) return;
  const cells = rows.map((row) => row.map(escapeControls));
  print(`${title}\n${columns(cells, "  ")}\n`);
}

function summarise({ changes, notCompared }: DiffType, source: string): string {
  const among = notCompared.length > 0 ? ", in what could be compared" : "";
  if (changes.length === 0) return `No change since ${source}${among}.`;
  const tally = (wanted: VerdictType): number => changes.filter(({ verdict }) => verdict === wanted).length;
  const since = `${count(changes.length, "change")} since ${source}`;
  if (tally("safe") === changes.length) return `${since}, and none breaks a client${among}.`;
  return `${since}: ${tally("breaking")} breaking, ${tally("unknown")} to check by hand.`;
}

export function printReport(diff: DiffType, source: string): void {
  for (const [wanted, title, style] of SECTIONS) {
    const changes = diff.changes.filter(({ verdict }) => verdict === wanted);
    printSection(
      paint(style, title),
      changes.map(({ route, field, message }) => [route || "every route", field, message]),
    );
  }
  const byRoute = [...Map.groupBy(diff.notCompared, ({ route }) => route)];
  printSection(
    paint(
      "yellow",
      "Not compared, because the documents do not show them in full. These do not fail the command",
    ),
    byRoute.map(([route, parts]) => [route, parts.map(({ field }) => field).join(", ")]),
  );
  print(summarise(diff, source));
}
