export type TargetType = { what: string; measured: number } & ({ atLeast: number } | { atMost: number });

export function isMet(target: TargetType): boolean {
  return "atLeast" in target ? target.measured >= target.atLeast : target.measured <= target.atMost;
}

export function figure(value: number): string {
  return value.toLocaleString(
    "en",
    value >= 100 ? { maximumFractionDigits: 0 } : { minimumFractionDigits: 2, maximumFractionDigits: 2 },
  );
}

/** Markdown, so that a run can be pasted into the manual. */
export function printTable(
  title: string,
  head: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const cells = [head, ...rows].map((row) =>
    row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)),
  );
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const lines = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)));
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  console.log(`\n${title}\n\n${lines.map((line) => `| ${line.join(" | ")} |`).join("\n")}`);
}

export function printTargets(targets: readonly TargetType[]): void {
  const rows = targets.map((target) => [
    target.what,
    target.measured,
    "atLeast" in target ? `≥ ${figure(target.atLeast)}` : `≤ ${figure(target.atMost)}`,
    isMet(target) ? "met" : "MISSED",
  ]);
  printTable("Targets", ["What", "Measured", "Target", "Result"], rows);
}
