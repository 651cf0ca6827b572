import { either, isFunction, isText } from "@bannock/common/options";
import { provideDatabase } from "@bannock/database/light";
import type { SQL } from "bun";
import type { FeatureType } from "../../core/feature.js";
import { hideQueryValues } from "../../core/query-values.js";

/** As long as readiness waits for a check. */
const PING_SECONDS = 2;

export type DatabaseOptionType = {
  /** A connection, or a URL to open one that closes with the app. It is injected, and checked for readiness. */
  database?: SQL | string;
};

export const database: FeatureType<DatabaseOptionType, { sql: SQL } | undefined> = {
  options: { database: [either(isText, isFunction), "a URL, or what connect() gives"] },
  async open({ options: { database: given }, provided, resources, readiness, logger }) {
    if (!given) return undefined;
    const { connect } = await import("@bannock/database");
    const { managed, pingDatabase, reportAfterCommitFailures } = await import("@bannock/database/internal");
    const sql =
      typeof given === "string"
        ? resources.adopt(connect(given), (own) => own.close({ timeout: 1 }))
        : managed(given);
    provideDatabase(provided, sql);
    readiness.set("database", () => pingDatabase(sql, PING_SECONDS));
    reportAfterCommitFailures(sql, (error) => {
      logger.error({ err: hideQueryValues(error) }, "Work that followed a commit failed");
    });
    return { sql };
  },
};
