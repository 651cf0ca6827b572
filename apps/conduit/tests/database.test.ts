import { expect, spyOn, test } from "bun:test";
import { connect } from "bannock/database";
import { available, freshDatabase } from "../../../scripts/testing/services";
import { ConduitPermission } from "../src/access/conduit-permission";
import { Articles } from "../src/articles/articles";
import { addSamples } from "../src/samples/add-samples";
import { Tags } from "../src/tags/tags";
import { bannock } from "./support/bannock";

for (const dialect of ["sqlite", "postgres"] as const) {
  test.skipIf(!available(dialect))(`every migration can be undone and redone on ${dialect}`, async () => {
    expect(await bannock("migrate", "verify", "--url", await freshDatabase(dialect))).toMatchObject({
      exitCode: 0,
    });
  });
}

test("a page takes three queries, however many articles it holds", async () => {
  const url = await freshDatabase("sqlite");
  await bannock("migrate", "up", "--url", url);
  await using sql = connect(url);
  await addSamples(sql);

  // A fragment is built as a query is, but only a query is awaited.
  let awaited = 0;
  const watched = new Proxy(sql, {
    apply: (target, _, values) => {
      const built = target(...values);
      const run = built.then?.bind(built);
      if (run) {
        spyOn(built, "then").mockImplementation((...handlers) => {
          awaited++;
          return run(...handlers);
        });
      }
      return built;
    },
  });
  const articles = new Articles(watched, new Tags(watched));
  const guest = { user: null, permission: new ConduitPermission().allow().build() };
  // The first list also reads the columns' types.
  await articles.list({ published: true, limit: 1, offset: 0 }, guest);
  for (const limit of [1, 6]) {
    awaited = 0;
    const page = await articles.list({ published: true, limit, offset: 0 }, guest);
    expect([page.articles.length, awaited]).toEqual([limit, 3]);
  }
});
