import type { MigrationResultType, MigrationUpOptionsType } from "@bannock/migrations";
import { paint, print, printWarning } from "../../frame/output.js";

export function labelMigration({ version, name }: { version: string; name: string }): string {
  return `${version} ${name}`.trim();
}

export function onWait(): void {
  print(paint("dim", "Waiting for another runner to finish..."));
}

function printResult(result: MigrationResultType, dryRun: boolean): void {
  const isUp = result.direction === "up";
  const note = result.outOfOrder ? ` ${paint("yellow", "(out of order)")}` : "";
  if (!dryRun) {
    const verb = isUp ? paint("green", "Applied ") : paint("yellow", "Reverted");
    print(`${verb} ${labelMigration(result)} ${paint("dim", `(${result.durationMs} ms)`)}${note}`);
    return;
  }
  print(`${paint("cyan", isUp ? "Would apply" : "Would revert")} ${labelMigration(result)}${note}`);
  // Not indented, since that would change a text that spans lines.
  if (result.sql) print(`${paint("dim", result.sql)}\n`);
}

export function onUnread(path: string, reason: string): void {
  printWarning(`${path} is not read: ${reason}. Start its name with _ to hide this warning.`);
}

/** Its address holds no user or password. */
export function onDatabase(address: string): void {
  print(paint("dim", `Database: ${address}`));
}

/** Options that print the database, and each migration as it ends. */
export function progress(dryRun = false): MigrationUpOptionsType {
  return { dryRun, onWait, onDatabase, onMigration: (result) => printResult(result, dryRun) };
}
