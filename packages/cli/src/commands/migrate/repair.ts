import { migrationRepair } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { paint, print } from "../../frame/output.js";
import { locationFlags, locationOf } from "./flags.js";
import { labelMigration, onDatabase, onWait } from "./progress.js";

export default defineCommand({
  description: "Accept edited files, and clear an unfinished migration that you have undone by hand",
  examples: [
    "bannock migrate repair",
    "bannock migrate repair --completed",
    "bannock migrate repair --forget 20260115103045",
  ],
  args: {
    completed: {
      type: "boolean",
      description: "You completed the unfinished migration by hand, and did not undo it",
    },
    forget: {
      type: "string",
      valueHint: "version",
      description: "Drop the record of a migration whose file is gone",
    },
    ...locationFlags,
  },
  async run({ args }) {
    const repairs = await migrationRepair({
      ...locationOf(args),
      onWait,
      onDatabase,
      completed: args.completed,
      forget: args.forget,
    });
    for (const repair of repairs) {
      print(`${paint("green", "Repaired")} ${labelMigration(repair)}: was ${repair.was}, now ${repair.now}`);
    }
    print(repairs.length === 0 ? "Nothing to repair." : "Only the history changed: no migration was run.");
  },
});
