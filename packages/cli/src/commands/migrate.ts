import { defineCommand } from "../frame/command.js";

export default defineCommand({
  description: "Change the database's schema, one migration at a time",
  examples: ["bannock migrate create create_users --sql", "bannock migrate up", "bannock migrate status"],
  subCommands: {
    create: () => import("./migrate/create.js"),
    up: () => import("./migrate/up.js"),
    down: () => import("./migrate/down.js"),
    redo: () => import("./migrate/redo.js"),
    status: () => import("./migrate/status.js"),
    adopt: () => import("./migrate/adopt.js"),
    repair: () => import("./migrate/repair.js"),
    verify: () => import("./migrate/verify.js"),
  },
});
