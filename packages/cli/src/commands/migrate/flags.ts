import type { MigrationOptionsType } from "@bannock/migrations";
import type { ValuesType } from "../../frame/command.js";
import { refuseSubfolder } from "../../refuse-subfolder.js";
import { onUnread } from "./progress.js";

export const locationFlags = {
  url: {
    type: "string",
    valueHint: "url",
    description: "The database (default: DATABASE_URL, else sqlite://data/app.db)",
  },
  dir: {
    type: "string",
    valueHint: "folder",
    description: "Where the migrations are",
    default: "migrations",
  },
  table: { type: "string", valueHint: "name", description: "The history table", default: "migrations" },
} as const;

export const dryRunFlag = {
  "dry-run": { type: "boolean", description: "Print the plan and its SQL, and change nothing" },
} as const;

export function locationOf({
  url,
  dir,
  table,
}: Pick<ValuesType<typeof locationFlags>, "url" | "dir" | "table">): MigrationOptionsType {
  refuseSubfolder(dir);
  return { databaseUrl: url, dir, tableName: table, onUnread };
}
