import { relative } from "node:path";
import { migrationCreate } from "@bannock/migrations";
import { defineCommand } from "../../frame/command.js";
import { paint, print } from "../../frame/output.js";
import { refuseSubfolder } from "../../refuse-subfolder.js";
import { locationFlags } from "./flags.js";

export default defineCommand({
  description: "Write a new migration file",
  examples: ["bannock migrate create create_users", "bannock migrate create add_email_index --sql"],
  args: {
    name: { type: "positional", required: true, description: "What it does, such as create_users" },
    sql: { type: "boolean", description: "Write a .sql file in place of a class" },
    ...locationFlags,
  },
  async run({ args: { name, sql, dir } }) {
    refuseSubfolder(dir);
    print(`${paint("green", "Created")} ${relative(".", await migrationCreate({ name, sql, dir }))}`);
  },
});
