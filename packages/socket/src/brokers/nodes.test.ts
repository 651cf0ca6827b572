import { describe, expect, test } from "bun:test";
import { Socket } from "bannock/client";
import { eventually } from "../../../../scripts/testing/run.js";
import { available, privateRedis } from "../../../../scripts/testing/services.js";
import { ownRedis } from "../fixtures/brokers.js";
import { Peer } from "../fixtures/peer.js";
import { openProxy } from "../fixtures/proxy.js";
import { spawnNode } from "../fixtures/spawn-node.js";

const LONG = 180_000;

async function twoNodes(options) {
  const settings = { redis: await ownRedis(), ...options };
  const [a, b] = await Promise.all([spawnNode(settings), spawnNode(settings)]);
  return { a, b, [Symbol.asyncDispose]: () => Promise.all([a.kill(), b.kill()]) };
}

const visit = (node, user, ...protocols) => Peer.ready(node.at("/rooms/1"), { user, protocols });
const changesOf = (peer) =>
  peer
    .of("presence")
    .slice(1)
    .map(({ event, member }) => `${event} ${member?.id}`);

describe.if(available("redis"))("two processes", () => {
  test(
    "events, exceptSelf, subjects, replay and disconnect cross between them",
    async () => {
      await using nodes = await twoNodes();
      const { a, b } = nodes;
      const [sender, ada, bob] = [await visit(a, "ada"), await visit(b, "ada"), await visit(b, "bob")];
      const start = ada.resume;
      await sender.ask({ publish: "memo", memoOf: "ada" });
      await sender.ask({ publish: "not due", memoOf: "ada", due: 5000 });
      await sender.ask({ publish: "draft", draftOf: "bob" });
      await sender.ask({ publish: "public", exceptSelf: true });
      await eventually(() => ada.events.includes("public") && bob.events.includes("public"));
      const replayed = [await visit(b, "ada", start), await visit(b, "bob", start)];
      const expected = [
        ["memo", "public"],
        ["draft", "public"],
      ];
      expect([ada, bob, ...replayed].map((peer) => peer.events)).toEqual([...expected, ...expected]);
      expect(sender.events).toEqual(["memo"]);

      await a.post("/disconnect/bob");
      expect((await bob.ending()).code).toBe(4403);
      await ada.settle();
    },
    LONG,
  );

  test(
    "a user on both is one member; a stopped node's members leave at once",
    async () => {
      await using nodes = await twoNodes({ limits: { presenceTimeout: 1000 } });
      const watcher = await visit(nodes.b, "watcher");
      await visit(nodes.a, "both");
      await visit(nodes.b, "both");
      await visit(nodes.a, "only-a");
      await nodes.a.stop();
      expect((await watcher.ask({ call: "members" })).data).toEqual([{ id: "both" }, { id: "watcher" }]);
      expect(changesOf(watcher)).toEqual(["join both", "join only-a", "leave only-a"]);
    },
    LONG,
  );

  test(
    "the members of a node that froze expire, and return when it does",
    async () => {
      await using nodes = await twoNodes({ limits: { presenceTimeout: 1.5 } });
      const watcher = await visit(nodes.b, "watcher");
      await visit(nodes.a, "ada");
      nodes.a.child.kill("SIGSTOP");
      await eventually(() => changesOf(watcher).includes("leave ada"));
      nodes.a.child.kill("SIGCONT");
      await eventually(() => changesOf(watcher).length === 3);
      await nodes.a.kill();
      await eventually(() => changesOf(watcher).length === 4);
      expect(changesOf(watcher)).toEqual(["join ada", "leave ada", "join ada", "leave ada"]);
    },
    LONG,
  );

  test(
    "a client whose node is killed amid 1,000 events gets them all from the other, once and in order",
    async () => {
      await using nodes = await twoNodes();
      using balancer = await openProxy(nodes.a.at(""));
      const socket = new Socket(`ws://${balancer.host}/rooms/1`, { token: "ada" });
      const got = [];
      socket.onMessage((number) => {
        got.push(number);
        if (number !== 300) return;
        balancer.target = nodes.b.at("");
        nodes.a.kill();
      });
      socket.onResync(() => got.push("resync"));
      await socket.request(null);
      const publisher = await visit(nodes.b, "bob");
      const numbers = Array.from({ length: 1000 }, (_, index) => index + 1);
      for (const number of numbers) await publisher.ask({ publish: number });
      await eventually(() => got.includes(1000));
      socket.close();
      expect(got).toEqual(numbers);
      expect(nodes.a.child.signalCode).toBe("SIGKILL");
    },
    LONG,
  );
});

describe.if(available("private-redis"))("two processes and an outage", () => {
  test(
    "after Redis was stopped for 40 s, a publish on A reaches B's clients once",
    async () => {
      const redis = await privateRedis();
      await using nodes = await twoNodes({ redis: redis.url });
      const { a, b } = nodes;
      const [onA, onB] = [await visit(a, "ada"), await visit(b, "bob")];
      const [plainA, plainB] = [await Peer.ready(a.at("/plain/1")), await Peer.ready(b.at("/plain/1"))];
      const leaver = await visit(a, "leaver");
      const before = onB.resume;

      await redis.stop();
      const outage = Bun.sleep(40_000);
      expect((await onA.ask({ publish: "during" })).error.status).toBe(503);
      expect([await a.isReady(), await b.isReady()]).toEqual([false, false]);
      expect((await new Peer(a.at("/rooms/1"), { user: "late" }).ending()).code).toBe(1013);
      await leaver.close();
      await outage;
      await redis.start();

      // Not waiting for B: it must get what A published before its own link was back.
      await eventually(async () => (await plainA.ask({ publish: "after" })).type === "reply");
      await onA.ask({ publish: "after" });
      await b.whenReady();
      expect((await onB.ask({ call: "members" })).data).toEqual([{ id: "ada" }, { id: "bob" }]);
      await plainB.settle();
      expect([onB.events, plainB.events]).toEqual([["after"], ["after"]]);
      expect(onB.of("resync")).toHaveLength(1);
      expect(JSON.stringify(onB.of("presence").findLast(({ members }) => members))).not.toContain("leaver");
      expect((await visit(b, "bob", before)).of("resync")).toHaveLength(1);
      expect([a.child.exitCode, b.child.exitCode]).toEqual([null, null]);
      await redis.stop();
    },
    LONG,
  );
});
