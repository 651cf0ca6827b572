import { createApp } from "bannock/app";
import { connect } from "bannock/database";
import { jwt } from "./auth";
import { NotePermission } from "./permissions/note";
import type { User } from "./schemas";
import { translator } from "./translator";

// Gives `context.user` and `context.t` this app's types.
declare module "bannock/http" {
  interface Register {
    user: User;
    translator: typeof translator;
  }
}

export default createApp({
  controllers: "src/controllers/**/*.ts",
  requireAccessDecision: true,
  authenticate: jwt.authenticate,
  permission: NotePermission,
  database: connect(process.env.DATABASE_URL, { queryTimeout: 10 }),
  redis: process.env.REDIS_URL || undefined,
  translator,
  static: { entry: "src/web/index.html" },
});
