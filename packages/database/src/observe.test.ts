import { expect, test } from "bun:test";
import { AsyncLocalStorage } from "node:async_hooks";
import { observeQueries } from "@bannock/database/internal";
import { available, dialects } from "../../../scripts/testing/services.js";
import { failure, range, withTable } from "./fixtures/table.js";

for (const dialect of dialects) {
  test.skipIf(!available(dialect))(
    `an observer sees each query on ${dialect}, in its caller's context`,
    async () => {
      await using sql = await withTable(dialect, { max: 2 });
      const caller = new AsyncLocalStorage();
      const seen = [];
      const stop = observeQueries(sql, (query) => {
        const entry = { ...query, caller: caller.getStore() };
        return (error) => seen.push({ ...entry, error });
      });
      const insert = (id) => sql`insert into ${sql("t")} values (${sql`${7000 + id}`})`;
      const write = async (id) => await (id % 2 ? insert(id) : sql.begin(() => insert(id)));
      await Promise.all(range(6).map((id) => caller.run(id, write, id)));
      const error = await failure(insert(0));
      stop();
      await insert(9);

      const { filename, database, hostname, port } = sql.options;
      expect(seen.map((entry) => entry.caller).sort()).toEqual([...range(6), undefined]);
      expect(seen.map((entry) => entry.error)).toEqual([...Array(6), error]);
      expect(seen[0]).toMatchObject({
        text: expect.stringMatching(/^insert into ["`]t["`] values \((\?|\$1) \)$/),
        dialect,
        database: filename ?? database,
        server: dialect === "sqlite" ? undefined : { address: hostname, port },
      });
    },
  );
}
