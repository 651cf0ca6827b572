import { migrationAdopt } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { count, paint, print } from "../../frame/output.js";
import { locationFlags, locationOf } from "./flags.js";
import { labelMigration, onDatabase, onWait } from "./progress.js";

export default defineCommand({
  description: "Record what another tool has applied, so that it does not run again",
  examples: [
    "bannock migrate adopt --dry-run",
    "bannock migrate adopt --dir prisma/migrations",
    "bannock migrate adopt --to 20260115103045",
  ],
  args: {
    to: {
      type: "string",
      valueHint: "version",
      description: "Record this version and all before it, without reading the other tool's history",
    },
    "dry-run": { type: "boolean", description: "Print what would be recorded, and change nothing" },
    ...locationFlags,
  },
  async run({ args }) {
    const dryRun = args["dry-run"];
    const adopted = await migrationAdopt({ ...locationOf(args), onWait, onDatabase, to: args.to, dryRun });
    const verb = dryRun ? paint("cyan", "Would adopt") : paint("green", "Adopted");
    for (const migration of adopted) print(`${verb} ${labelMigration(migration)}`);
    if (adopted.length === 0) print("Nothing to adopt: all that has run is recorded.");
    else if (dryRun) print("Dry run: nothing was changed.");
    else print(`${count(adopted.length, "migration")} recorded as applied. None was run.`);
  },
});
