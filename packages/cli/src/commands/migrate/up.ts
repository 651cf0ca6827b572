import { migrationUp } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { count, print } from "../../frame/output.js";
import { dryRunFlag, locationFlags, locationOf } from "./flags.js";
import { onUnread, progress } from "./progress.js";

export default defineCommand({
  description: "Apply the pending migrations",
  examples: ["bannock migrate up", "bannock migrate up --to 20260115103045 --dry-run"],
  args: {
    to: { type: "string", valueHint: "version", description: "Stop after this version" },
    "ignore-other-history": {
      type: "boolean",
      description: "Apply migrations even if another tool's history says that they have run",
    },
    ...dryRunFlag,
    ...locationFlags,
  },
  async run({ args }) {
    let unread = 0;
    const { length } = await migrationUp({
      ...locationOf(args),
      ...progress(args["dry-run"]),
      to: args.to,
      ignoreOtherHistory: args["ignore-other-history"],
      onUnread(path, reason) {
        unread++;
        onUnread(path, reason);
      },
    });
    if (length === 0 && unread > 0) print("Nothing to apply among the migrations that were read.");
    else if (length === 0) print(`Nothing to apply: the database is up to ${args.to ?? "date"}.`);
    else print(args["dry-run"] ? "Dry run: nothing was changed." : `${count(length, "migration")} applied.`);
  },
});
