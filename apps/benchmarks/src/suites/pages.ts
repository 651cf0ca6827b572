import { deepStrictEqual, strictEqual } from "node:assert";
import { connect } from "bannock/database";
import { Permission } from "bannock/permission";
import { columnsOf, toSql } from "bannock/permission/sql";
import type { SQL } from "bun";
import { openPostgres } from "../harness/postgres";
import { printTable, type TargetType } from "../harness/report";
import { interleave, median, type SettingsType } from "../harness/rounds";

type PageType = {
  title: string;
  order: string;
  /** The rule of the user with this number, and the same condition by hand. */
  rule(user: number): Record<string, unknown>;
  byHand(sql: SQL, user: number): SQL.Query<unknown>;
};

const PAGE_SIZE = 20;
const USERS = 50;
const sides = ["byHand", "filter"] as const;

const pickState = (user: number): string => (user % 2 ? "flagged" : "held");
const startWeek = (user: number): Date => new Date(Date.UTC(2024, 0, 1 + 7 * user));

const byTag: Pick<PageType, "rule" | "byHand"> = {
  rule: (user) => ({ tags: `tag${user}` }),
  byHand: (sql, user) => sql`tags @> array[${`tag${user}`}]`,
};

const byTeam: Pick<PageType, "rule" | "byHand"> = {
  rule: (user) => ({ "meta.team": `team${user}` }),
  byHand: (sql, user) => sql`meta @> ${{ team: `team${user}` }}`,
};

// In the order of ids PostgreSQL tests row after row, and in that of titles it searches the GIN index.
const pages: PageType[] = [
  {
    title: "an enum",
    order: "id",
    rule: (user) => ({ state: pickState(user) }),
    byHand: (sql, user) => sql`state = ${pickState(user)}`,
  },
  {
    title: "a date range",
    order: "created_at",
    rule: (user) => ({ createdAt: { $gte: startWeek(user), $lt: startWeek(user + 1) } }),
    byHand: (sql, user) => sql`created_at >= ${startWeek(user)} and created_at < ${startWeek(user + 1)}`,
  },
  { title: "an array, newest first", order: "id", ...byTag },
  { title: "an array, sorted by title", order: "title", ...byTag },
  { title: "jsonb, newest first", order: "id", ...byTeam },
  { title: "jsonb, sorted by title", order: "title", ...byTeam },
];

/** A row a minute. Each rare state is on a thousandth of them, and each tag and team on one in 5,000. */
async function createIssues(sql: SQL, rows: number): Promise<void> {
  await sql.unsafe(`
    create type state as enum ('open', 'flagged', 'held');
    create unlogged table issues (id integer not null, title text not null, state state not null,
      created_at timestamptz not null, tags text[] not null, meta jsonb not null);
    insert into issues select n, 'Issue ' || n, (case n % 1000 when 0 then 'flagged' when 1 then 'held' else 'open' end)::state,
      timestamptz '2024-01-01Z' + n * interval '1 minute', array['all', 'tag' || n % 5000],
      jsonb_build_object('team', 'team' || n % 5000, 'level', n % 5)
      from generate_series(1, ${rows}) as n;
    alter table issues add primary key (id);
    create index on issues (state, id);
    create index on issues (created_at);
    create index on issues using gin (tags);
    create index on issues using gin (meta)`);
  await sql`vacuum analyze issues`;
}

async function measureMilliseconds(
  read: (user: number) => Promise<unknown>,
  seconds: number,
): Promise<number> {
  const started = performance.now();
  let reads = 0;
  while (performance.now() - started < seconds * 250) await read(reads++ % USERS);
  return (performance.now() - started) / reads;
}

export async function pagesSuite({ rounds, seconds }: SettingsType): Promise<TargetType[]> {
  await using database = await openPostgres();
  await using sql = connect(database.url, { max: 1 });
  await createIssues(sql, 1_000_000);
  const columns = await columnsOf(sql, "issues");
  const rows: (string | number)[][] = [];
  const targets: TargetType[] = [];
  for (const { title, order, rule, byHand } of pages) {
    const select = async (condition: SQL.Query<unknown>): Promise<unknown[]> => [
      ...(await sql`select id, title from issues where ${condition} order by ${sql(order)} desc limit 20`),
    ];
    const read = {
      byHand: (user: number) => select(byHand(sql, user)),
      filter(user: number) {
        const permission = new Permission();
        permission.ability.can("read", "Issue", rule(user));
        return select(toSql(permission.build(), "read", "Issue", { sql, columns }));
      },
    };
    const expected = await read.byHand(1);
    strictEqual(expected.length, PAGE_SIZE);
    deepStrictEqual(await read.filter(1), expected);
    const results = await interleave(sides, rounds, (side) => measureMilliseconds(read[side], seconds));
    const measured = median(results.map((round) => round.filter / round.byHand));
    rows.push([title, ...sides.map((side) => median(results.map((round) => round[side]))), measured]);
    targets.push({ what: `a first page by ${title}: times hand-written SQL`, measured, atMost: 1.5 });
  }
  printTable(
    "A first page of a million rows on PostgreSQL, ms",
    ["A rule on", "By hand, ms", "`toSql`, ms", "Ratio"],
    rows,
  );
  return targets;
}
