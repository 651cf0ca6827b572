import { afterAll, beforeAll, describe } from "bun:test";
import { available, freshDatabase } from "../../../../scripts/testing/services";
import { type ConduitType, startConduit } from "./conduit";

/** Runs a suite against the app on SQLite, then on PostgreSQL. `app` is filled in before the first test. */
export function onEachDatabase(name: string, suite: (app: ConduitType) => void) {
  for (const dialect of ["sqlite", "postgres"] as const) {
    describe.skipIf(!available(dialect))(`${name}, on ${dialect}`, () => {
      const app = {} as ConduitType;
      beforeAll(async () => {
        Object.assign(app, await startConduit({ DATABASE_URL: await freshDatabase(dialect) }));
      }, 120_000);
      afterAll(() => app.stop?.());
      suite(app);
    });
  }
}
