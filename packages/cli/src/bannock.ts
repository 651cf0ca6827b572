import { defineCommand } from "./frame/command.js";

export const bannock = defineCommand({
  description: "The command line of Bannock, a full-stack HTTP framework kit for Bun",
  examples: ["bannock migrate up", "bannock migrate --help"],
  subCommands: {
    migrate: () => import("./commands/migrate.js"),
    i18n: () => import("./commands/i18n.js"),
  },
});
