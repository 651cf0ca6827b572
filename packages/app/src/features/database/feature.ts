import { either, isFunction, isText } from "@bannock/common/options";
import { connect } from "@bannock/database";
import { managed, provideDatabase } from "@bannock/database/internal";
import type { SQL } from "bun";
import type { FeatureType } from "../../core/feature.js";

export type DatabaseOptionType = {
  /** A connection, or a URL to open one that closes with the app. It is injected, and checked for readiness. */
  database?: SQL | string;
};

export const database: FeatureType<DatabaseOptionType, { sql: SQL } | undefined> = {
  options: { database: [either(isText, isFunction), "a URL, or what connect() gives"] },
  open({ options: { database: given }, provided, resources, readiness }) {
    if (!given) return undefined;
    const sql =
      typeof given === "string"
        ? resources.adopt(connect(given), (own) => own.close({ timeout: 1 }))
        : managed(given);
    provideDatabase(provided, sql);
    readiness.set("database", () => sql`select 1`);
    return { sql };
  },
};
