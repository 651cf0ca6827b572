import { createApp } from "bannock/app";
import { connect } from "bannock/database";
import { jwt } from "./auth";
import { NotePermission } from "./permissions/note";
import type { User } from "./schemas";
import { translator } from "./translator";

// Gives `context.user`, `context.t`, `authorize` and `<Can>` this app's types.
declare module "bannock/http" {
  interface Register {
    user: User;
    permission: NotePermission;
    translator: typeof translator;
  }
}

export default createApp({
  controllers: "src/controllers/**/*.ts",
  requireAccessDecision: "records",
  authenticate: jwt.authenticate,
  permission: NotePermission,
  database: connect(process.env.DATABASE_URL, { queryTimeout: 10 }),
  redis: process.env.REDIS_URL || undefined,
  translator,
  compress: true,
  static: { entry: "src/web/index.html" },
});
