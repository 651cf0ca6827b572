import { defineCommand } from "./frame/command.js";

export const bannock = defineCommand({
  description: "The command line of Bannock, a full-stack HTTP framework kit for Bun",
  examples: ["bannock migrate up", "bannock migrate --help"],
  subCommands: {},
});
