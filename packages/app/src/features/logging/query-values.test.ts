import { expect, test } from "bun:test";
import { connect } from "bannock/database";
import { sql as drizzleSql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/bun-sql";
import { serve } from "../../../../../scripts/testing/serve.js";
import { available, freshDatabase } from "../../../../../scripts/testing/services.js";

const secret = ["hash", "of", "a", "password"].join("-");

const failInDrizzle = (sql) =>
  drizzle({ client: sql }).execute(drizzleSql`insert into users (name) values (${secret})`);
const quote = ({ message }) => Promise.reject(new Error(`Could not sign up: ${message}`));

const failures = [
  ["postgres", "Drizzle's parameters", failInDrizzle],
  ["postgres", "Drizzle's message in another error", (sql) => failInDrizzle(sql).catch(quote)],
  ["postgres", "a duplicate", (sql) => sql`insert into users (name) values (${secret})`],
  ["postgres", "a value of the wrong type", (sql) => sql`insert into users (age) values (${secret})`],
  ["postgres", "a malformed array", (sql) => sql`select ${secret}::text::int[]`],
  ["mysql", "a duplicate", (sql) => sql`insert into users (name) values (${secret})`],
  ["mysql", "a value of the wrong type", (sql) => sql`insert into users (age) values (${secret})`],
];

for (const [dialect, cause, fail] of failures) {
  test.skipIf(!available(dialect))(`${dialect}: no logger is given the values of ${cause}`, async () => {
    await using sql = connect(await freshDatabase(dialect), { max: 1 });
    await sql`create table users (name varchar(50) unique, age integer)`;
    await sql`insert into users (name) values (${secret})`;
    const seen = [];
    const write = ({ err }) => {
      for (let error = err; error; error = error.cause) seen.push(error.message, error.stack, { ...error });
    };
    const logger = { debug() {}, info() {}, warn() {}, error: write, child: () => logger };
    await using foreign = await serve([{ path: "/", handle: () => fail(sql) }], { logger });
    const logByHand = async ({ logger, response }) => {
      const err = await Promise.resolve(fail(sql)).catch((error) => error);
      logger.error({ err }, cause.startsWith("Drizzle") ? err.message : "Failed");
      return response.json(null);
    };
    await using own = await serve([{ path: "/", handle: logByHand }]);
    await Promise.all([foreign.get("/"), own.get("/")]);
    for (const log of [JSON.stringify(seen), JSON.stringify(own.logs)]) {
      expect(log).toMatch(/redacted|duplicate key/);
      expect(log).not.toContain(secret);
    }
  });
}
