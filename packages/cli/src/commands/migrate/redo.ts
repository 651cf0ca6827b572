import { migrationRedo } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { count, print } from "../../frame/output.js";
import { revertFlags, revertOptionsOf } from "./revert-options.js";

export default defineCommand({
  description: "Revert the last applied migration, or several, and apply again",
  examples: ["bannock migrate redo", "bannock migrate redo --steps 2"],
  args: revertFlags,
  async run({ args }) {
    const { length } = await migrationRedo(await revertOptionsOf(args));
    if (length === 0) print("Nothing to redo.");
    else {
      print(args["dry-run"] ? "Dry run: nothing was changed." : `${count(length / 2, "migration")} redone.`);
    }
  },
});
