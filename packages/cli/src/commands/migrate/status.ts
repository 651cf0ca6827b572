import { type MigrationStatusType, migrationStatus } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { columns, paint, print, type StyleType } from "../../frame/output.js";
import { locationFlags, locationOf } from "./flags.js";

const STATES: Record<MigrationStatusType["state"], { style: StyleType; meaning?: string }> = {
  applied: { style: "green" },
  pending: { style: "cyan" },
  changed: {
    style: "red",
    meaning: 'edited since it was applied; "bannock migrate repair" accepts the edit',
  },
  unfinished: {
    style: "red",
    meaning: 'running now, or stopped part way; see "bannock migrate repair --help"',
  },
  missing: { style: "yellow", meaning: "applied, but its file is not in the folder" },
};

function printTable(migrations: MigrationStatusType[]): void {
  const rows = migrations.map(({ state, version, name, appliedAt, outOfOrder }) => [
    paint(STATES[state].style, state),
    version,
    name,
    appliedAt?.slice(0, 19).replace("T", " ") ?? "",
    outOfOrder ? paint("yellow", "out of order") : "",
  ]);
  print(
    columns([["State", "Version", "Name", "Applied (UTC)"].map((title) => paint("bold", title)), ...rows]),
  );
  print();
  for (const [state, { meaning }] of Object.entries(STATES)) {
    const { length } = migrations.filter((migration) => migration.state === state);
    if (length > 0) print(`${length} ${state}${meaning ? `: ${meaning}` : ""}`);
  }
}

export default defineCommand({
  description: "List the migrations and the state of each",
  examples: ["bannock migrate status", "bannock migrate status --json"],
  args: { json: { type: "boolean", description: "Print JSON, for scripts" }, ...locationFlags },
  async run({ args }) {
    const migrations = await migrationStatus(locationOf(args));
    if (args.json) print(JSON.stringify(migrations, (_key, value) => value ?? null, 2));
    else if (migrations.length === 0) {
      print('No migrations yet. Write one with "bannock migrate create <name>".');
    } else printTable(migrations);
  },
});
