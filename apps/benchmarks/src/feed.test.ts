import { expect, test } from "bun:test";
import { available, freshDatabase } from "../../../scripts/testing/services.js";
import { callWithNewTokens, feed } from "./feed/workload";
import { checkAnswers } from "./http/check-answers";
import { startFeeds } from "./suites/feed";

for (const database of ["SQLite", "PostgreSQL"]) {
  test.skipIf(database === "PostgreSQL" && !available("postgres"))(
    `on ${database}, every server gives each reader's feed, and takes new tokens`,
    async () => {
      await using owner = new AsyncDisposableStack();
      if (database === "PostgreSQL" && !process.env.TEST_POSTGRES_URL) {
        process.env.TEST_POSTGRES_URL = await freshDatabase("postgres");
        owner.defer(() => void delete process.env.TEST_POSTGRES_URL);
      }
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
