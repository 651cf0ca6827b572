import { writeFileSync } from "node:fs";
import { relative } from "node:path";
import { migrationCreate } from "@bannock/migrations";
import { defineCommand } from "../frame/command.js";
import { paint, print } from "../frame/output.js";
import { appArgument } from "../load-app.js";
import { refuseSubfolder } from "../refuse-subfolder.js";
import { createFile, HOW_TO_SERVE, loadUnlessTaken, refuseExisting } from "./make-command.js";
import { planResource } from "./resource-blueprint.js";

const SHARED_RULES = '"Rules in several files" in node_modules/bannock/docs/permissions.md';

export default defineCommand({
  description: "Write five guarded routes, with their controller, rules, repository, migration and test",
  examples: ["bannock make resource issue"],
  args: {
    name: {
      type: "positional",
      required: true,
      description: "Singular or plural, in any style, such as blog-post",
    },
    app: appArgument,
  },
  async run({ args }) {
    refuseSubfolder(args.app);
    const { files, migration, route } = planResource(args.name);
    for (const path of files.keys()) refuseExisting(path);
    const app = await loadUnlessTaken(args.app, route);

    const migrationPath = await migrationCreate({ name: migration.name, sql: true });
    writeFileSync(migrationPath, migration.source);
    print(`${paint("green", "Created")} ${relative(".", migrationPath)}`);
    for (const [path, source] of files) createFile(path, source);

    const list = (await app?.getRoutes())?.find(({ name }) => name === route.name);
    if (list) print(`It serves ${list.fullPath} to signed-in users, who each see only their own.`);
    else print(HOW_TO_SERVE);
    print(`Its rules are apart from the app's. To use them in <Can>, see ${SHARED_RULES}.`);
    print("bannock dev and bannock start make its table, and so does bannock migrate up.");
  },
});
