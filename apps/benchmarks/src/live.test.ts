import { expect, test } from "bun:test";
import { startServer } from "./harness/server";
import { READERS, Watchers } from "./live/watchers";

test.each(["value", "range"])(
  "with rules by %s, a write reaches its readers and no other watcher",
  async (kind) => {
    await using server = await startServer("src/live/servers/bannock.ts");
    using watchers = new Watchers(server.origin, kind);
    await watchers.growTo(3 * READERS);
    await watchers.write(1, "unseen");
    expect(await watchers.writeAndFollow("seen")).toHaveLength(READERS);
    expect(watchers.strays).toBe(0);
  },
);
