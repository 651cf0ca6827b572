import { describe, expect, test } from "bun:test";
import { Permission, subject } from "bannock/permission";
import { type } from "bannock/validation";
import { eventually } from "../../../../scripts/testing/run.js";
import { authenticate, Draft, memo, NotePermission, room } from "../fixtures/app.js";
import { brokers } from "../fixtures/brokers.js";
import { Peer } from "../fixtures/peer.js";

async function eventsOf(...peers) {
  for (const peer of peers) await peer.settle();
  return peers.map((peer) => peer.events);
}

describe.each(brokers)("channels on the %s broker", (_, serve) => {
  test("publish reaches its own channel's subscribers, the sender before its reply", async () => {
    await using node = await serve([room, { ...room, path: "/halls/:id" }]);
    const peers = await Promise.all(
      ["/rooms/1", "/rooms/1", "/rooms/2", "/halls/1"].map((path) => Peer.ready(node.at(path))),
    );
    await peers[0].ask({ publish: "all" });
    expect(peers[0].frames[0]).toEqual({ type: "event", data: "all" });
    await peers[0].ask({ publish: "others", exceptSelf: true });
    expect(await eventsOf(...peers)).toEqual([["all"], ["all", "others"], [], []]);
  });

  test("only a subscriber gets events, and once however often it subscribes", async () => {
    await using node = await serve({ ...room, open: undefined, history: 5 });
    const peer = await Peer.ready(node.at("/rooms/1"));
    const states = [];
    for (const [step, call] of [
      "isSubscribed",
      "subscribe",
      "subscribe",
      "unsubscribe",
      "subscribe",
    ].entries()) {
      await peer.ask({ call });
      states.push((await peer.ask({ call: "isSubscribed" })).data);
      await peer.ask({ publish: step });
    }
    expect(states).toEqual([false, true, true, false, true]);
    expect(peer.events).toEqual([1, 2, 4]);
  });

  test("what a close hook publishes reaches the others once", async () => {
    const close = ({ channel, response }) => channel.publish(response.json("left"), { exceptSelf: true });
    await using node = await serve({ ...room, close });
    const [x, y] = [await Peer.ready(node.at("/rooms/1")), await Peer.ready(node.at("/rooms/1"))];
    await x.close();
    await eventually(() => y.events.length);
    await node.publish(1, "end");
    expect(await eventsOf(y)).toEqual([["left", "end"]]);
  });

  test("a URL and the Broadcaster name the same channel", async () => {
    await using node = await serve([
      { ...room, params: { id: type("number") } },
      { ...room, path: "/pairs/:a/:b" },
      { ...room, path: "/things/:id", params: { id: type("string").pipe(() => new Map()) } },
    ]);
    const paths = [
      "/rooms/7",
      "/rooms/07",
      "/pairs/a%2Fb/c",
      "/pairs/a/b%2Fc",
      "/pairs/7/%22%0A",
      "/pairs/07/%22%0A",
      "/things/a",
      "/things/b",
    ];
    const peers = await Promise.all(paths.map((path) => Peer.ready(node.at(path))));
    await node.publish(7, 1);
    await node.publish("07", 2);
    await node.broadcaster.publish("api.test.socket1", { b: "c", a: "a/b" }, 3);
    await node.broadcaster.publish("api.test.socket1", { a: 7, b: '"\n' }, 4);
    await node.broadcaster.publish("api.test.socket2", { id: "a" }, 5);
    expect(await eventsOf(...peers)).toEqual([[1, 2], [1, 2], [3], [], [4], [], [5], []]);
  });

  test("the Broadcaster names each mistake", async () => {
    await using node = await serve({ ...room, params: { id: type("number") } });
    const codeOf = (work) => work.catch(({ code }) => code);
    expect(await codeOf(node.broadcaster.publish("api.no.route", {}, 1))).toBe("E_UNKNOWN_ROUTE");
    expect(await codeOf(node.publish(undefined, 1))).toBe("E_ROUTE_PARAMETER");
    expect(await codeOf(node.publish("seven", 1))).toBe("E_ROUTE_PARAMETER");
    expect(await codeOf(node.publish(7, 1, { subject: undefined }))).toBe("E_NO_SUBJECT");
    expect(await codeOf(node.publish(7, 1, { subject: { untyped: true } }))).toContain("SUBJECT");
    expect(await codeOf(node.broadcaster.disconnect({ id: 1 }))).toBe("E_INVALID_USER");
    await node.app.stop();
    expect(await codeOf(node.publish(7, 1))).toBe("E_NO_APP");
  });

  test("a publish that fails with nobody waiting is logged", async () => {
    await using node = await serve({ ...room, event: type("string") });
    void node.publish(1, 5);
    expect((await eventually(() => node.logs[0])).err.code).toBe("E_RESPONSE_SCHEMA");
  });

  class AsyncPermission extends NotePermission {
    async allow() {}
  }

  test.each([
    ["the route's permission", { permission: NotePermission }, {}],
    ["the app's permission", {}, { permission: NotePermission }],
    ["the app's async permission", {}, { permission: AsyncPermission }],
  ])("a subject reaches only those whom %s lets read it, live and in replay", async (_, config, options) => {
    await using node = await serve({ ...room, history: 10, ...config }, options);
    const join = (protocols) =>
      Promise.all(["ada", "bob"].map((user) => Peer.ready(node.at("/rooms/1"), { user, protocols })));
    const live = await join([]);
    const start = live[0].resume;
    const changing = memo("ada");
    await node.publish(1, "ada's", { subject: changing });
    changing.owner = "bob";
    await node.publish(1, "not due", { subject: memo("ada", 5000) });
    await live[0].ask({ publish: "bob's", memoOf: "bob" });
    await node.publish(1, "bob's draft", { subject: new Draft("bob") });
    await node.publish(1, "public");
    const replayed = await join([start]);
    const expected = [
      ["ada's", "public"],
      ["bob's", "bob's draft", "public"],
    ];
    expect(await eventsOf(...live, ...replayed)).toEqual([...expected, ...expected]);
    expect(replayed[0].of("event").map(({ seq }) => seq)).toEqual([1, 5]);
    expect(JSON.stringify([live, replayed])).not.toContain("the record itself");
  });

  test("with no permission at all, a subject reaches nobody", async () => {
    await using node = await serve(room);
    const peer = await Peer.ready(node.at("/rooms/1"), { user: "ada" });
    await node.publish(1, "private", { subject: memo("ada") });
    expect(await eventsOf(peer)).toEqual([[]]);
  });

  test.each(["the route's", "the app's", "the app's async"])(
    "%s rules are built anew after a message, and an invalid one keeps them",
    async (whose) => {
      let isReader = true;
      class Rules extends Permission {
        allow() {
          if (isReader) this.ability.can("read", "Memo");
          return this;
        }

        check() {
          return true;
        }
      }
      class AsyncRules extends Rules {
        async forbid() {}
      }
      const route = { ...room, payload: type("null") };
      await using node = await (whose === "the route's"
        ? serve({ ...route, permission: Rules })
        : serve(route, { permission: whose === "the app's" ? Rules : AsyncRules }));
      const peer = await Peer.ready(node.at("/rooms/1"), { user: "ada" });
      await peer.ask("invalid");
      await node.publish(1, "allowed", { subject: memo("ada") });
      isReader = false;
      await peer.settle();
      await node.publish(1, "withdrawn", { subject: memo("ada") });
      expect(await eventsOf(peer)).toEqual([["allowed"]]);
    },
  );

  test("a subject keeps nested values and circles, and a rule that cannot read it refuses", async () => {
    class Rules extends Permission {
      allow() {
        this.ability.can(
          "read",
          "Thing",
          (thing) => thing.self.tags.has("a") && thing.list[0].get("k") === Infinity,
        );
        this.ability.cannot("read", "Thing", { locked: true });
      }
    }
    await using node = await serve(room, { permission: Rules });
    const peer = await Peer.ready(node.at("/rooms/1"));
    class Thing {
      self = this;
      tags = new Set(["a"]);
      list = [new Map([["k", Infinity]])];
    }
    class LazyThing extends Thing {
      get locked() {
        throw new Error("Not loaded");
      }
    }
    await node.publish(1, "readable", { subject: subject("Thing", new Thing()) });
    await node.publish(1, "unknown", { subject: subject("Thing", new LazyThing()) });
    expect(await eventsOf(peer)).toEqual([["readable"]]);
    expect(node.logs).toMatchObject([{ err: { code: "E_SUBJECT_UNREADABLE" } }]);
  });

  test("disconnect closes all of a user's sockets, and resuming does not bring them back", async () => {
    const banned = new Set();
    const checked = (context) => (banned.has(authenticate(context).id) ? null : authenticate(context));
    await using node = await serve({ ...room, auth: true, history: 5 }, { authenticate: checked });
    const [first, second, other] = await Promise.all(
      [
        ["7", 1],
        ["7", 2],
        ["8", 1],
      ].map(([user, id]) => Peer.ready(node.at(`/rooms/${id}`), { user })),
    );
    banned.add("7");
    await node.broadcaster.disconnect(7);
    await node.publish(1, "after");
    expect([(await first.ending()).code, (await second.ending()).code]).toEqual([4403, 4403]);
    const back = new Peer(node.at("/rooms/1"), { user: "7", protocols: [first.resume] });
    expect((await back.ending()).code).toBe(4401);
    expect([first.events, back.events, ...(await eventsOf(other))]).toEqual([[], [], ["after"]]);
  });

  test("disconnect also catches an upgrade that has already been authenticated", async () => {
    const middleware = [(_, next) => node.broadcaster.disconnect("ada").then(next)];
    await using node = await serve({ ...room, middleware });
    expect((await new Peer(node.at("/rooms/1"), { user: "ada" }).ending()).code).toBe(4403);
    await Peer.ready(node.at("/rooms/1"), { user: "bob" });
  });
});

describe.each(brokers)("presence on the %s broker", (_, serve) => {
  test("two tabs are one member, with only the chosen fields, and a guest is none", async () => {
    await using node = await serve({ ...room, presence: { fields: ["name"] } });
    const join = (user, id = 1) => Peer.ready(node.at(`/rooms/${id}`), { user });
    const [ada, bob] = ["ada", "bob"].map((id) => ({ id, name: id.toUpperCase() }));
    const watcher = await join("ada");
    const tabs = [await join("bob"), await join("bob")];
    const guest = await join(undefined);
    await join("eve", 2);
    expect(guest.frames).toEqual([{ type: "presence", event: "state", members: [ada, bob] }]);
    await tabs[0].ask({ call: "unsubscribe" });
    expect(tabs[0].of("presence").at(-1)).toEqual({ type: "presence", event: "state", members: [] });
    expect((await watcher.ask({ call: "members" })).data).toEqual([ada, bob]);
    await tabs[1].close();
    await eventually(() => watcher.of("presence").length === 3);
    expect((await watcher.ask({ call: "members" })).data).toEqual([ada]);
    expect(watcher.of("presence")).toEqual([
      { type: "presence", event: "state", members: [ada] },
      { type: "presence", event: "join", member: bob },
      { type: "presence", event: "leave", member: bob },
    ]);
  });

  test("presence and replay begin at subscribe, and show the id alone by default", async () => {
    await using node = await serve({ ...room, open: undefined, presence: true, history: 5 });
    const ada = await Peer.ready(node.at("/rooms/1"), { user: "ada" });
    await ada.ask({ call: "subscribe" });
    const start = ada.resume;
    await node.publish(1, "missed");
    const bob = await Peer.ready(node.at("/rooms/1"), { user: "bob", protocols: [start] });
    expect(bob.frames.map((frame) => frame.type)).toEqual(["heartbeat"]);
    expect((await ada.ask({ call: "members" })).data).toEqual([{ id: "ada" }]);
    await bob.ask({ call: "subscribe" });
    expect(bob.events).toEqual(["missed"]);
    expect(bob.of("presence")[0].members).toEqual([{ id: "ada" }, { id: "bob" }]);
  });

  test("many who come and go at once all end with the right list", async () => {
    await using node = await serve({ ...room, presence: true });
    const peers = await Promise.all(
      Array.from({ length: 40 }, async (_, index) => {
        const peer = await Peer.ready(node.at("/rooms/1"), { user: `u${index}` });
        if (index % 2) await peer.ask({ call: "unsubscribe" });
        return peer;
      }),
    );
    const staying = Array.from({ length: 20 }, (_, index) => `u${index * 2}`);
    for (const peer of peers.filter((_, index) => index % 2 === 0)) {
      await peer.settle();
      const [state, ...changes] = peer.of("presence");
      const seen = new Set(state.members.map(({ id }) => id));
      for (const { event, member } of changes) seen[event === "join" ? "add" : "delete"](member.id);
      expect(seen).toEqual(new Set(staying));
    }
  });
});
