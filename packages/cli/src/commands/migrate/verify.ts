import { migrationVerify } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { count, paint, print, printError } from "../../frame/output.js";
import { locationFlags, locationOf } from "./flags.js";
import { labelMigration } from "./progress.js";

export default defineCommand({
  description: "Check on a scratch database that each down restores the schema",
  examples: ["bannock migrate verify", "bannock migrate verify --url postgres://localhost/app"],
  args: locationFlags,
  async run({ args }) {
    const verdicts = await migrationVerify(locationOf(args));
    for (const verdict of verdicts) {
      print(
        `${verdict.problems.length === 0 ? paint("green", "ok    ") : paint("red", "FAILED")} ${labelMigration(verdict)}`,
      );
      for (const problem of verdict.problems) print(`         ${problem}`);
    }
    const failed = verdicts.filter(({ problems }) => problems.length > 0).length;
    const total = count(verdicts.length, "migration");
    if (failed === 0) print(`${total} verified on a scratch database.`);
    else printError(`${failed} of ${total} cannot be reverted and applied again cleanly.`);
    return failed === 0 ? 0 : 1;
  },
});
