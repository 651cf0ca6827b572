import { defineCommand } from "./frame/command.js";

export const bannock = defineCommand({
  description: "The command line of Bannock, a full-stack HTTP framework kit for Bun",
  examples: ["bannock new my-app", "bannock dev", "bannock make --help"],
  hints: { build: "None is needed: bannock start bundles the page, and serves the app from its source." },
  subCommands: {
    new: () => import("./commands/new.js"),
    dev: () => import("./commands/dev.js"),
    start: () => import("./commands/start.js"),
    routes: () => import("./commands/routes.js"),
    make: () => import("./commands/make.js"),
    generate: () => import("./commands/generate.js"),
    diff: () => import("./commands/diff.js"),
    migrate: () => import("./commands/migrate.js"),
    i18n: () => import("./commands/i18n.js"),
  },
});
