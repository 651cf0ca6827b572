import { migrationUp } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { count, print } from "../../frame/output.js";
import { dryRunFlag, locationFlags, locationOf } from "./flags.js";
import { progress } from "./progress.js";

export default defineCommand({
  description: "Apply the pending migrations",
  examples: ["bannock migrate up", "bannock migrate up --to 20260115103045 --dry-run"],
  args: {
    to: { type: "string", valueHint: "version", description: "Stop after this version" },
    ...dryRunFlag,
    ...locationFlags,
  },
  async run({ args }) {
    const { length } = await migrationUp({ ...locationOf(args), ...progress(args["dry-run"]), to: args.to });
    if (length === 0) print(`Nothing to apply: the database is up to ${args.to ?? "date"}.`);
    else print(args["dry-run"] ? "Dry run: nothing was changed." : `${count(length, "migration")} applied.`);
  },
});
