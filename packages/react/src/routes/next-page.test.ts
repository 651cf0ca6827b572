import { expect, test } from "bun:test";
import { routeInfiniteQueryOptions } from "bannock/react";

function nextAfter(paginate, page, used) {
  const route = { name: "api.a.list", method: "GET", path: "/", paginate: { query: "from", ...paginate } };
  return routeInfiniteQueryOptions(route, "/").getNextPageParam(page, [page], used);
}

test("an offset with no total goes on until a page is empty", () => {
  expect(nextAfter({ items: "" }, ["a", "b"], "4")).toBe(6);
  expect(nextAfter({ items: "" }, [], 6)).toBeUndefined();
});

test.each([[{ meta: null }], [{ meta: { next: "" } }], [{ meta: { next: "a" } }]])(
  "a cursor ends at %j",
  (page) => {
    expect(nextAfter({ next: "meta.next" }, page, "a")).toBeUndefined();
  },
);
