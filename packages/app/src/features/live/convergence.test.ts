// Random writes and mishaps against real nodes. Every viewer refetches only when it is told to.
import { expect, test } from "bun:test";
import { LiveClient } from "bannock/client";
import { connect } from "bannock/database";
import { RedisClient } from "bun";
import fc from "fast-check";
import { eventually } from "../../../../../scripts/testing/run.js";
import { available, privateRedis } from "../../../../../scripts/testing/services.js";
import { openProxy } from "../../../../socket/src/fixtures/proxy.js";
import { spawnTracker } from "./fixtures/spawn-tracker.js";
import { callAs, createTrackerDatabase, mayRead } from "./fixtures/tracker.js";

const USERS = ["ada", "bob", "eve", "zoe"];
const SLUGS = ["a", "b", "c", "d"];
const QUERIES = [
  ["api.tracker.list", {}, "/issues"],
  ["api.tracker.list", { queries: { project: 1 } }, "/issues?project=1"],
  ["api.tracker.show", { params: { slug: "a" } }, "/issues/a"],
  ["api.tracker.show", { params: { slug: "b" } }, "/issues/b"],
];

const slug = fc.constantFrom(...SLUGS);
const fields = {
  title: fc.string({ maxLength: 4 }),
  project: fc.constantFrom(1, 2),
  hidden: fc.constantFrom(0, 0, 1),
};
const request = (method, path, payload = fc.constant(undefined)) =>
  fc.record({
    method: fc.constant(method),
    path,
    payload,
    user: fc.constantFrom(...USERS),
    node: fc.nat(1),
    undo: fc.constantFrom(false, false, false, true),
  });
const issuePath = slug.map((name) => `/issues/${name}`);
const write = fc.oneof(
  request("POST", fc.constant("/issues"), fc.record({ slug, ...fields })),
  request("PATCH", issuePath, fc.record(fields)),
  request("PATCH", issuePath, fc.record(fields)),
  request("PATCH", issuePath, fc.record({ slug })),
  request("DELETE", issuePath),
  request("POST", fc.constant("/office/retitle"), fc.record({ slug, title: fields.title })),
);
const move = request(
  "POST",
  fc.constant("/office/move"),
  fc.record({ user: fc.constantFrom(...USERS), org: fc.constantFrom(1, 2) }),
);

/** What a page would hold: the answer of its latest GET, which it repeats when told, and while it fails. */
class Query {
  signals = 0;
  #isStale = false;
  #isFetching = false;

  constructor(live, user, [name, input, path], origin) {
    this.user = user;
    this.url = origin + path;
    live.watch(
      name,
      input,
      () => this.#refetch(1),
      () => this.#refetch(0),
    );
  }

  async fetchAnew() {
    const { status, data } = await callAs(this.user, this.url);
    if (status >= 500) throw new Error(`Got ${status}`);
    return status === 200 ? data : status;
  }

  async #refetch(signals) {
    this.signals += signals;
    this.#isStale = true;
    if (this.#isFetching) return;
    this.#isFetching = true;
    for (let failures = 0; this.#isStale && failures < 1000; ) {
      this.#isStale = false;
      try {
        this.data = await this.fetchAnew();
      } catch {
        this.#isStale = true;
        failures++;
        await Bun.sleep(50);
      }
    }
    this.#isFetching = false;
  }
}

async function openWorld() {
  const stack = new AsyncDisposableStack();
  const redis = await privateRedis();
  stack.defer(() => redis.stop());
  const database = await createTrackerDatabase();
  const redisLink = stack.use(await openProxy(redis.url));
  const options = (index) => ({
    database,
    redis: index === 0 ? redis.url : `redis://${redisLink.host}`,
    limits: { presenceTimeout: 2 },
  });
  const nodes = await Promise.all([0, 1].map((index) => spawnTracker(options(index))));
  stack.defer(() => Promise.all(nodes.map((node) => node.kill())));
  const doors = [];
  for (const node of nodes) doors.push(stack.use(await openProxy(node.url)));
  const queries = USERS.flatMap((user, index) => {
    const live = new LiveClient(`http://${doors[index % 2].host}`, {
      token: user,
      reconnect: { minDelay: 20, maxDelay: 200 },
    });
    stack.defer(() => live.close());
    return QUERIES.map((query) => new Query(live, user, query, nodes[index % 2].url));
  });
  const mishaps = {
    dropConnections: (index) => doors[index].cut(),
    async killNode(index) {
      await nodes[index].kill();
      nodes[index] = await spawnTracker({ ...options(index), port: nodes[index].port });
    },
    async restartRedis() {
      await redis.stop();
      await redis.start();
    },
    async flushRedis() {
      const admin = new RedisClient(redis.url);
      await admin.send("FLUSHALL", []);
      admin.close();
    },
    cutOffFromRedis() {
      redisLink.target = undefined;
      redisLink.cut();
    },
  };
  return {
    sql: stack.use(connect(database)),
    queries,
    mishaps,
    send: ({ user, node, method, path, payload, undo }) =>
      callAs(user, nodes[node].url + path, method, payload, undo ? { "x-undo": "1" } : {}).catch(
        () => undefined,
      ),
    async converge() {
      redisLink.target = redis.url;
      await eventually(async () =>
        (await Promise.all(nodes.map(({ url }) => fetch(`${url}/health/ready`)))).every(({ ok }) => ok),
      );
      await eventually(async () => {
        const fresh = await Promise.all(queries.map((query) => query.fetchAnew()));
        return Bun.deepEquals(
          queries.map(({ data }) => data),
          fresh,
        );
      }, "every watcher's data to equal a fresh GET");
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

test.if(available("private-redis")).each([1, 2])(
  "after random writes, rollbacks, changes of rights and mishaps, every watcher has what a GET gives (seed %d)",
  async (seed) => {
    await using world = await openWorld();
    await world.converge();
    const rounds = fc.sample(
      fc.array(fc.oneof({ arbitrary: write, weight: 8 }, { arbitrary: move, weight: 1 }), {
        minLength: 24,
        maxLength: 24,
      }),
      { seed, numRuns: 12 },
    );
    const mishaps = [undefined, ...Object.values(world.mishaps)];
    for (const [round, requests] of rounds.entries()) {
      for (const early of requests.slice(0, 8)) await world.send(early);
      // Some writes are in flight when it happens.
      const inFlight = requests.slice(8, 14).map(world.send);
      await Bun.sleep(round % 5);
      await Promise.all([mishaps[round % mishaps.length]?.((round + seed) % 2), ...inFlight]);
      for (const late of requests.slice(14, 14 + (round % 3) * 5)) await world.send(late);
      await world.converge();
    }
  },
  240_000,
);

// A mishap makes every query stale by design, so this one has none.
test.if(available("private-redis"))(
  "nobody is told of a record that they could read neither before nor after",
  async () => {
    await using world = await openWorld();
    const { sql, queries } = world;
    await world.converge();
    let toldCount = 0;
    const batches = fc.sample(fc.tuple(move, fc.array(write, { minLength: 3, maxLength: 3 })), {
      seed: 3,
      numRuns: 14,
    });
    /** A refused watch is looked at once a second, so its signal may be that late. */
    const waitForQuiet = async () => {
      await world.converge();
      for (
        let last = -1, total = 0;
        last !== total;
        total = queries.reduce((sum, { signals }) => sum + signals, 0)
      ) {
        last = total;
        await Bun.sleep(300);
      }
    };
    for (const [index, [rights, writes]] of batches.entries()) {
      if (index % 3 === 2) await world.send(rights);
      await waitForQuiet();
      for (const query of queries) query.signals = 0;
      const users = await sql`select * from users`;
      const changed = [];
      for (const next of writes) {
        const before = [...(await sql`select * from issues`)];
        const { status } = await world.send(next);
        const after = [...(await sql`select * from issues`)];
        const name =
          next.path.split("/")[2] === "retitle" || next.path === "/issues"
            ? next.payload.slug
            : next.path.split("/")[2];
        const ids = [...before, ...after].filter((issue) => issue.slug === name).map(({ id }) => id);
        if (status === 200 && !next.undo) {
          changed.push(...[...before, ...after].filter(({ id }) => ids.includes(id)));
        }
      }
      await waitForQuiet();
      const told = queries.filter(({ signals }) => signals > 0).map(({ user }) => user);
      const outsiders = users
        .filter((user) => !changed.some((issue) => mayRead(user, issue)))
        .map(({ id }) => id);
      expect(told.filter((user) => outsiders.includes(user))).toEqual([]);
      toldCount += told.length;
    }
    expect(toldCount).toBeGreaterThan(5);
  },
  240_000,
);
