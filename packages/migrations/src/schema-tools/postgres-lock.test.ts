import { describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { migrationUp } from "bannock/migrations";
import { eventually } from "../../../../scripts/testing/run.js";
import { available, privatePgbouncer } from "../../../../scripts/testing/services.js";
import { failure, project, script, table } from "../fixtures/project.js";

const LOCKS = `select 1 from pg_locks where locktype = 'advisory'
  and database = (select oid from pg_database where datname = current_database())`;

async function pooledProject(files) {
  const direct = await project("postgres", files);
  const pooler = await privatePgbouncer(direct.options.databaseUrl);
  const pooled = { ...direct.options, databaseUrl: pooler.url };
  return { ...direct, pooled, [Symbol.asyncDispose]: () => pooler.stop() };
}

describe.skipIf(!available("pgbouncer") || !available("postgres"))("through PgBouncer", () => {
  test("a run leaves no lock and no setting behind, whether it succeeds or fails", async () => {
    await using app = await pooledProject({
      "1_a.sql": script("create table a (id integer); set search_path = ''; set statement_timeout = 60000;"),
      "2_index.sql": script("create index concurrently i on a (id);", "", " transaction:false"),
    });
    expect(await migrationUp(app.pooled)).toHaveLength(2);
    expect(await app.query(LOCKS)).toEqual([]);
    await app.write("3_bad.sql", script("nonsense;"));
    expect((await failure(migrationUp(app.pooled))).code).toBe("E_MIGRATION_FAILED");
    expect(await app.query(LOCKS)).toEqual([]);

    await using sql = connect(app.pooled.databaseUrl, { prepare: false });
    const read = () => sql`select current_setting('statement_timeout') as timeout from pg_sleep(0.05)`;
    const rows = (await Promise.all([read(), read(), read(), read()])).flat();
    expect(new Set(rows.map(({ timeout }) => timeout))).toEqual(new Set(["0"]));
  });

  test("runners take turns, pooled or not, and each migration runs once", async () => {
    const inserts = [2, 3, 4, 5].map((n) => [
      `${n}_row.sql`,
      script(`insert into t values (${n}); select pg_sleep(0.05);`),
    ]);
    await using app = await pooledProject({ "1_t.sql": table("t"), ...Object.fromEntries(inserts) });
    await using shared = connect(app.pooled.databaseUrl);
    const runners = [app.pooled, app.pooled, app.pooled, app.options, { sql: shared, dir: app.options.dir }];
    const applied = await Promise.all(runners.map((options) => migrationUp(options)));
    expect(applied.flat()).toHaveLength(5);
    expect(await app.query("select id from t order by id")).toEqual([2, 3, 4, 5]);
    expect(await app.query(LOCKS)).toEqual([]);
  });

  test("a pool of one is refused, since its lock would stay with the pooler", async () => {
    await using app = await pooledProject({ "1_a.sql": table("a") });
    await using sql = connect(app.pooled.databaseUrl, { max: 1 });
    expect((await failure(migrationUp({ sql, dir: app.options.dir }))).message).toContain("max above 1");
    expect(await app.query(LOCKS)).toEqual([]);
  });

  test("a killed runner's lock ends with it", async () => {
    await using app = await pooledProject({
      "1_hang.ts": 'export class Hang { getVersion() { return "1"; } up() { return Bun.sleep(600_000); } }',
    });
    const program = `await (await import("bannock/migrations")).migrationUp(${JSON.stringify(app.pooled)})`;
    const runner = Bun.spawn([process.execPath, "--eval", program], { cwd: app.cwd });
    await eventually(async () => (await app.query(LOCKS)).length === 1).finally(() => runner.kill("SIGKILL"));
    await app.remove("1_hang.ts");
    await app.write("1_a.sql", table("a"));
    expect(await migrationUp(app.pooled)).toHaveLength(1);
  });
});

test.skipIf(!available("postgres"))(
  "the lock and an earlier release's session lock shut each other out",
  async () => {
    const { options } = await project("postgres", { "1_a.sql": table("a") });
    await using earlier = connect(options.databaseUrl, { max: 1 });
    await earlier.unsafe(`select pg_advisory_lock(${0x62616e6e6f636bn})`);
    expect((await failure(migrationUp({ ...options, lockTimeout: 0 }))).code).toBe("E_MIGRATION_LOCKED");
  },
);
