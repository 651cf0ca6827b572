import { describe, expect, test } from "bun:test";
import { Permission, subject } from "bannock/permission";
import { eventually } from "../../../scripts/testing/run.js";
import { room } from "./fixtures/app.js";
import { brokers } from "./fixtures/brokers.js";
import { Peer } from "./fixtures/peer.js";

class TeamPermission extends Permission {
  setUserPermissions(user) {
    this.ability.can("read", "Memo", { team: user.team });
    return this;
  }

  check({ user }) {
    return user.team !== "none";
  }
}

describe.each(brokers)("refresh, with the %s broker", (_, serveSockets) => {
  async function open(route = {}) {
    const directory = { teams: { ada: "red", bob: "red" }, wait: undefined };
    async function authenticate({ header }) {
      const id = header.get("authorization").replace("Bearer ", "");
      const team = directory.teams[id];
      await directory.wait;
      return team ? { id, team } : null;
    }
    const node = await serveSockets(
      { ...room, auth: true, permission: TeamPermission, ...route },
      { authenticate },
    );
    const tell = (team, text) => node.publish(1, text, { subject: subject("Memo", { team }) });
    return { ...node, directory, tell };
  }

  test.each([{}, { history: 10, presence: true }])(
    "the socket stays open, and events that come meanwhile are judged by the new rules, in order (%j)",
    async (route) => {
      await using node = await open({ ...route, rateLimit: { limit: 2, window: 600 } });
      const ada = await Peer.ready(node.at("/rooms/1"), { user: "ada" });
      const bob = await Peer.ready(node.at("/rooms/1"), { user: "bob" });
      await node.tell("red", "red before");
      const lookup = Promise.withResolvers();
      Object.assign(node.directory, { teams: { ada: "blue" }, wait: lookup.promise });
      await node.broadcaster.refresh("ada");
      await node.tell("red", "red meanwhile");
      await node.tell("blue", "blue meanwhile");
      await node.publish(1, "for all");
      await bob.settle();
      await bob.close();
      lookup.resolve();
      await node.tell("blue", "blue after");
      await eventually(() => ada.events.length === 4);
      expect(ada.events).toEqual(["red before", "blue meanwhile", "for all", "blue after"]);
      expect(bob.events).toEqual(["red before", "red meanwhile", "for all"]);
      if (route.presence) await eventually(() => ada.of("presence").at(-1).event === "leave");
      expect(ada.closed).toBeUndefined();
    },
  );

  test.each([
    ["none", { code: 4403, reason: "E_FORBIDDEN" }],
    [undefined, { code: 4401, reason: "E_CREDENTIAL_EXPIRED" }],
  ])("a user whom the guards now refuse is closed (team %p)", async (team, closing) => {
    await using node = await open();
    const ada = await Peer.ready(node.at("/rooms/1"), { user: "ada" });
    node.directory.teams.ada = team;
    await node.broadcaster.refresh("ada");
    await node.publish(1, "too late");
    expect([await ada.ending(), ada.events]).toEqual([closing, []]);
  });

  test("it holds for an upgrade that had already read the old rights", async () => {
    await using node = await open();
    const lookup = Promise.withResolvers();
    let hasAsked = false;
    Object.defineProperty(node.directory, "wait", {
      get() {
        hasAsked = true;
        return lookup.promise;
      },
    });
    const opening = Peer.ready(node.at("/rooms/1"), { user: "ada" });
    await eventually(() => hasAsked);
    node.directory.teams.ada = "blue";
    await node.broadcaster.refresh("ada");
    lookup.resolve();
    const ada = await opening;
    await node.tell("red", "red");
    await node.tell("blue", "blue");
    await ada.settle();
    expect(ada.events).toEqual(["blue"]);
  });
});
