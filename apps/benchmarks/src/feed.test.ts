import { expect, test } from "bun:test";
import { callWithNewTokens, feed } from "./feed/workload";
import { checkAnswers } from "./http/check-answers";
import { startFeeds } from "./suites/feed";

for (const database of ["SQLite", "PostgreSQL"]) {
  test.skipIf(database === "PostgreSQL" && !process.env.TEST_POSTGRES_URL)(
    `on ${database}, every server gives each reader's feed, and takes new tokens`,
    async () => {
      await using owner = new AsyncDisposableStack();
      const servers = await startFeeds(database, owner);
      const calls = callWithNewTokens(3).map((call, index) => ({ call, answer: feed.calls[index].answer }));
      for (const [name, { origin }] of Object.entries(servers)) {
        await checkAnswers(name, origin, { calls, refusals: [] });
      }
      const othersFeed = { calls: [{ ...calls[0], answer: calls[1].answer }], refusals: [] };
      await expect(checkAnswers("bannock", servers.bannock.origin, othersFeed)).rejects.toThrow("items");
    },
    120_000,
  );
}
