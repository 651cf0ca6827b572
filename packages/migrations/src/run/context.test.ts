import { expect, test } from "bun:test";
import { createConnection, createServer } from "node:net";
import { migrationStatus, migrationUp, migrationVerify } from "bannock/migrations";
import { SQL } from "bun";
import { freePort } from "../../../../scripts/testing/run.js";
import { available, dialects, freshDatabase } from "../../../../scripts/testing/services.js";
import { failure, project, table } from "../fixtures/project.js";

/** A view of `sql` that notes each query made through it, or through a connection reserved from it. */
function recording(sql, queries) {
  const noted =
    (method) =>
    (text, ...rest) => {
      queries.push(String(text));
      return method(text, ...rest);
    };
  const reserve = async () => recording(await sql.reserve(), queries);
  return Object.assign(noted(sql), sql, { unsafe: noted(sql.unsafe), reserve });
}

for (const dialect of dialects) {
  test.skipIf(!available(dialect))(
    `on ${dialect}, an idle up makes as many queries with 2,000 applied as with 2`,
    async () => {
      const queriesWith = async (length) => {
        const numbers = Array.from({ length }, (_, index) => index + 1);
        const { options, query } = await project(
          dialect,
          Object.fromEntries(numbers.map((n) => [`${n}_a.sql`, "-- migrate:up"])),
        );
        await migrationUp({ ...options, to: "1" });
        const [checksum] = await query("select checksum from migrations");
        const rows = numbers.slice(1).map((n) => `('${n}', 'a', '${checksum}', 'applied', ${n}, '', 0, 1)`);
        await query(`insert into migrations values ${rows}`);
        const queries = [];
        await using sql = new SQL(options.databaseUrl, { max: 1 });
        expect(await migrationUp({ sql: recording(sql, queries), dir: options.dir })).toEqual([]);
        return queries;
      };
      const few = await queriesWith(2);
      expect(few.filter((text) => text.includes("order by ordinal"))).toHaveLength(1);
      expect(await queriesWith(2000)).toEqual(few);
      expect(few.length).toBeLessThanOrEqual(5);
    },
  );

  test.skipIf(!available(dialect))(
    `on ${dialect}, a runner waits for the lock, for as long as it is told to`,
    async () => {
      const [started, released] = [Promise.withResolvers(), Promise.withResolvers()];
      class Slow {
        getVersion = () => "1";
        up() {
          started.resolve();
          return released.promise;
        }
      }
      const options = { databaseUrl: await freshDatabase(dialect), migrations: [Slow] };
      const holder = migrationUp(options);
      await started.promise;
      expect((await failure(migrationUp({ ...options, lockTimeout: 0.1 }))).code).toBe("E_MIGRATION_LOCKED");
      expect(
        await migrationUp({ databaseUrl: await freshDatabase(dialect), migrations: [], lockTimeout: 0 }),
      ).toEqual([]);
      expect(await migrationUp({ ...options, onWait: released.resolve })).toEqual([]);
      expect(await holder).toHaveLength(1);
    },
  );
}

test.each(["", "/", "?ssl=false"])(
  "a MySQL URL that ends in %j, with no database, is refused",
  async (end) => {
    const { options } = await project("sqlite", { "1_a.sql": table("a") });
    for (const dryRun of [false, true]) {
      const databaseUrl = `mysql://app:secret@127.0.0.1:${await freePort()}${end}`;
      expect((await failure(migrationUp({ ...options, databaseUrl, dryRun }))).message).toContain(
        "names no database",
      );
    }
  },
);

/** Relays to the server at `url`, until the client sends something that matches `last`. */
async function fallingSilent(url, last) {
  const relay = createServer((client) => {
    const server = createConnection(Number(url.port), url.hostname);
    client.on("data", (bytes) => last.test(bytes.toString("latin1")) || server.write(bytes));
    client.on("close", () => server.destroy());
    for (const socket of [client, server]) socket.on("error", () => client.destroy());
    server.pipe(client);
  });
  await new Promise((resolve) => relay.listen(0, "127.0.0.1", resolve));
  return relay;
}

for (const dialect of ["postgres", "mysql"]) {
  test.skipIf(!available(dialect))(
    `on ${dialect}, a server that falls silent before or after the login gives an error`,
    async () => {
      const { options, tables } = await project(dialect, { "1_a.sql": table("a") });
      const silences = [
        [/^/, /Cannot connect to .*timeout after 1s/],
        [/select|set client|create database/i, /Cannot connect to .*did not answer a query within 1 s\.$/],
      ];
      for (const [last, message] of silences) {
        const url = new URL(options.databaseUrl);
        await using relay = await fallingSilent(new URL(url), last);
        Object.assign(url, { host: `127.0.0.1:${relay.address().port}`, search: "connect_timeout=1" });
        const errors = await Promise.all(
          [migrationUp, migrationStatus, migrationVerify].map((run) =>
            failure(run({ ...options, databaseUrl: url.href })),
          ),
        );
        for (const error of errors) {
          expect(error.code).toBe("E_MIGRATION_CONNECTION");
          expect(error.message).toMatch(message);
        }
      }
      expect(await tables()).toEqual([]);
    },
  );
}

test("asking for TLS of a MySQL server that has none is named", async () => {
  // A greeting whose capabilities lack TLS, since a real server may well have it.
  const greeting = Buffer.concat([
    Buffer.from("\x0a8.0.0\0\x01\0\0\0saltsalt\0\xff\xf7\x2d\x02\0\x0f\0\x15", "latin1"),
    Buffer.alloc(10),
    Buffer.from("saltsaltsalt\0mysql_native_password\0"),
  ]);
  const open = (socket) => void socket.write(Buffer.concat([Buffer.of(greeting.length, 0, 0, 0), greeting]));
  using server = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { open, data() {} } });
  const databaseUrl = `mysql://app:secret@127.0.0.1:${server.port}/app?sslmode=require`;
  expect((await failure(migrationUp({ databaseUrl, migrations: [] }))).message).toContain("asks for TLS");
});
