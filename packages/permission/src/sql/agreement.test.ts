import { afterAll, beforeAll, describe, test } from "bun:test";
import { connect } from "bannock/database";
import { columnsOf, toSql } from "bannock/permission/sql";
import { available, dialects, freshDatabase } from "../../../../scripts/testing/services.js";
import { checkAgreement, describeRelations, testKeys, testRelations } from "./fixtures/agreement.js";
import { arrayOperands, createThings, jsonOperands, readThings, scalarOperands } from "./fixtures/things.js";

const json = { json: true };
const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

const describers = {
  "with no types": async (_, table) =>
    table === "orgs" ? {} : { value: json, meta: json, ...mapValues(arrayOperands, () => json) },
  "with columnsOf": async (sql, table) => ({ ...(await columnsOf(sql, table)), value: json }),
  "with types by hand": async (sql, table) => ({
    ...mapValues(await columnsOf(sql, table), ({ column, type }) => ({
      column,
      type: type.replace("mood", "enum"),
    })),
    value: json,
  }),
};

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(dialect, () => {
    let sql = null;
    let records = [];

    beforeAll(async () => {
      const url = await freshDatabase(dialect);
      sql = connect(url, { max: 1 });
      await createThings(sql);
      if (dialect === "postgres") await sql.unsafe("set time zone 'Asia/Tokyo'");
      records = await readThings(sql);
    });

    afterAll(() => sql.close());

    const check = (leaf, options) =>
      checkAgreement({
        records,
        leaf,
        async select(permission, field) {
          const filter = toSql(permission, "read", "Row", { sql, field, ...options });
          return [
            await sql`select id from things where ${filter}`,
            await sql`select id from things where not ${filter}`,
          ];
        },
      });

    describe.each(Object.entries(describers))(
      "%s, the filter selects the rows that can allows",
      (_, describeTable) => {
        test("by plain columns and JSON", async () => {
          await check(testKeys({ ...scalarOperands, ...jsonOperands }), {
            columns: await describeTable(sql, "things"),
          });
        });

        if (dialect === "postgres") {
          test("by arrays", async () => {
            await check(testKeys(arrayOperands), { columns: await describeTable(sql, "things") });
          });
        }

        test("by relations", async () => {
          await check(testRelations(), {
            columns: await describeTable(sql, "things"),
            relations: await describeRelations((table) => describeTable(sql, table)),
          });
        });
      },
    );
  });
}
