import { describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { eventually } from "../../../scripts/testing/run";
import { available, freshDatabase, privatePostgres, privateRedis } from "../../../scripts/testing/services";
import { content, refusal, unique } from "./support/api";
import { type ConduitType, startConduit } from "./support/conduit";
import { startLoad } from "./support/load";
import { openReader } from "./support/reader";

const readiness = async (node: ConduitType) => (await fetch(`${node.url}/health/ready`)).status;
const tagsOn = async (node: ConduitType) => (await node.guest.get("/tags")).body.tags;
const guess = (node: ConduitType) =>
  node.guest.post("/users/login", { user: { email: "nobody@example.com", password: "guess" } });

async function storedTitles(databaseUrl: string) {
  await using sql = connect(databaseUrl);
  return new Set((await sql`select title from articles`.values()).flat());
}

describe.skipIf(!available("postgres") || !available("private-redis"))(
  "two nodes on PostgreSQL and Redis",
  () => {
    test("share a rate limit, a cache, comments and readers", async () => {
      const redis = await privateRedis();
      const env = { DATABASE_URL: await freshDatabase("postgres"), REDIS_URL: redis.url, SIGN_IN_LIMIT: "4" };
      await using a = await startConduit(env);
      await using b = await startConduit(env);

      for (const node of [a, b, a, b]) expect((await guess(node)).status).toBe(401);
      for (const node of [a, b]) {
        expect(await guess(node)).toEqual(
          refusal(429, "request", "Too many attempts. Try again in a minute."),
        );
      }

      // A change behind the app's back shows that the answer really is cached.
      const cached = await tagsOn(b);
      await using sql = connect(env.DATABASE_URL);
      await sql`insert into article_tags select min(id), 'unannounced' from articles`;
      expect([await tagsOn(a), await tagsOn(b)]).toEqual([cached, cached]);
      const author = await a.signUp("author");
      const { slug } = await author.write({ tagList: ["fresh"] });
      expect(await tagsOn(b)).toEqual(expect.arrayContaining(["fresh", "unannounced"]));

      using onB = await openReader(b.url, slug);
      using _onA = await openReader(a.url, slug, author.token);
      await author.comment(slug, "From the other node");
      await eventually(() => onB.events.length > 0 && onB.names().length > 0);
      expect(onB.events).toMatchObject([{ comment: { body: "From the other node" } }]);
      expect(onB.names()).toEqual(["author"]);
    });
  },
);

for (const dialect of ["sqlite", "postgres"] as const) {
  test.skipIf(!available(dialect))(
    `SIGTERM under load on ${dialect} answers every accepted write, and exits with 0`,
    async () => {
      await using node = await startConduit({ DATABASE_URL: await freshDatabase(dialect) });
      const author = await node.signUp();
      using reader = await openReader(node.url, (await author.write()).slug);
      const before = await storedTitles(node.databaseUrl);
      const acknowledged = new Set();
      await using load = startLoad(16, async () => {
        const { status, body } = await author.post("/articles", { article: content() });
        if (status === 201) acknowledged.add(body.article.title);
        return status;
      });
      await eventually(() => acknowledged.size >= 100);
      expect(await node.stop()).toBe(0);
      await load.stop();

      // Equal both ways: no acknowledged write is lost, and no stored one went unanswered.
      expect((await storedTitles(node.databaseUrl)).difference(before)).toEqual(acknowledged);
      expect(new Set(load.outcomes).difference(new Set([201, "unreachable"]))).toEqual(new Set());
      await eventually(() => reader.closeCodes.length > 0);
      expect(reader.closeCodes[0]).toBe(1001);
    },
  );
}

test.skipIf(!available("private-postgres") || !available("private-redis"))(
  "a node under load outlives a restart of PostgreSQL, then of Redis",
  async () => {
    const [postgres, redis] = await Promise.all([privatePostgres(), privateRedis()]);
    await using node = await startConduit({
      DATABASE_URL: postgres.url,
      REDIS_URL: redis.url,
      SIGN_IN_LIMIT: "2",
    });
    const author = await node.signUp();
    const { slug } = await author.write();
    using reader = await openReader(node.url, slug);
    const acknowledged = new Set();
    await using load = startLoad(6, async () => {
      await node.guest.get("/tags");
      const { status, body } = await author.post("/articles", { article: content() });
      if (status === 201) acknowledged.add(body.article.title);
      return status;
    });
    const loadGets = (status: number) => {
      const from = load.outcomes.length;
      return eventually(
        () => load.outcomes.slice(from).filter((outcome) => outcome === status).length >= 12,
        `the load to get ${status}`,
      );
    };
    await loadGets(201);

    await postgres.stop();
    await loadGets(503);
    expect(await author.get("/articles")).toEqual(
      refusal(503, "request", "The service is not available at the moment."),
    );
    expect(await readiness(node)).toBe(503);
    expect((await fetch(`${node.url}/health/live`)).status).toBe(200);
    await postgres.start();
    await loadGets(201);
    await eventually(async () => (await readiness(node)) === 200);

    // Without Redis the cache is passed by, the node counts attempts by itself, and comments are stored unannounced.
    await redis.stop();
    await eventually(async () => (await readiness(node)) === 503);
    await loadGets(201);
    const tag = unique("outage");
    await author.write({ tagList: [tag] });
    expect(await tagsOn(node)).toContain(tag);
    expect([(await guess(node)).status, (await guess(node)).status, (await guess(node)).status]).toEqual([
      401, 401, 429,
    ]);
    await author.comment(slug, "During");

    await redis.start();
    await eventually(async () => (await readiness(node)) === 200);
    await loadGets(201);
    expect(await tagsOn(node)).toContain(tag);
    await author.comment(slug, "After");
    await eventually(() => reader.events.length > 0);
    expect(reader.events).toMatchObject([{ comment: { body: "After" } }]);
    expect((await author.get(`/articles/${slug}/comments`)).body.comments).toMatchObject([
      { body: "During" },
      { body: "After" },
    ]);

    await load.stop();
    expect(new Set(load.outcomes)).toEqual(new Set([201, 503]));
    expect(acknowledged.difference(await storedTitles(postgres.url))).toEqual(new Set());
    expect(await node.stop()).toBe(0);
  },
);
