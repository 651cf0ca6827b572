import { migrationDown } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { count, print } from "../../frame/output.js";
import { revertFlags, revertOptionsOf } from "./revert-options.js";

export default defineCommand({
  description: "Revert the last applied migration, or several",
  examples: [
    "bannock migrate down",
    "bannock migrate down --steps 3",
    "bannock migrate down --to 20260115103045",
  ],
  args: revertFlags,
  async run({ args }) {
    const { length } = await migrationDown(await revertOptionsOf(args));
    if (length === 0) print("Nothing to revert.");
    else print(args["dry-run"] ? "Dry run: nothing was changed." : `${count(length, "migration")} reverted.`);
  },
});
