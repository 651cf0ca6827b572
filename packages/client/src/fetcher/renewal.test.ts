import { afterAll, expect, test } from "bun:test";
import { Fetcher } from "bannock/client";
import { serve } from "../../../../scripts/testing/serve.js";

const server = await serve(
  [
    { path: "/echo", method: "POST", auth: true, handle: ({ payload, response }) => response.json(payload) },
    { path: "/bytes", method: "POST", auth: true, stream: true },
  ],
  { authenticate: ({ header }) => (header.get("authorization") === "fresh" ? { id: 1 } : null) },
);
afterAll(server.stop);

/** A fetcher whose token is stale. `renew` gives the next one. */
function session(renew = () => Bun.sleep(20).then(() => "fresh"), hold = () => {}) {
  const state = { token: "stale", renewals: 0, requests: 0 };
  state.api = new Fetcher(server.url, {
    headers: () => ({ authorization: state.token }),
    async fetch(url, init) {
      state.requests++;
      const answer = await fetch(url, init);
      await hold(init);
      return answer;
    },
    async onUnauthorized() {
      state.renewals++;
      state.token = await renew(state.api);
    },
  });
  return state;
}

test("calls that are refused together wait for one renewal, and a later expiry gets another", async () => {
  const state = session();
  const results = await Promise.all([1, 2, 3].map((id) => state.api.post("/echo", { id })));
  expect([results.map(({ data }) => data.id), state.renewals, state.requests]).toEqual([[1, 2, 3], 1, 6]);
  state.token = "stale";
  expect([(await state.api.post("/echo", {})).status, state.renewals]).toEqual([200, 2]);
});

test("a 401 that arrives after the renewal does not start another", async () => {
  const gate = Promise.withResolvers();
  const state = session(undefined, ({ body }) => body === '"late"' && gate.promise);
  const late = state.api.post("/echo", "late");
  await state.api.post("/echo", "early");
  gate.resolve();
  expect([(await late).data, state.renewals]).toEqual(["late", 1]);
});

test("a call is sent again only once, and not at all after a failed renewal", async () => {
  const useless = session(() => "still stale");
  expect([(await useless.api.post("/echo", {})).status, useless.renewals, useless.requests]).toEqual([
    401, 1, 2,
  ]);
  const failing = session(() => Promise.reject(new Error("Signed out")));
  expect([(await failing.api.post("/echo", {})).error.code, failing.requests]).toEqual(["E_UNAUTHORIZED", 1]);
});

test.each([
  ["at once", (api) => api.post("/echo", {})],
  ["after a wait", (api) => Bun.sleep(1).then(() => api.post("/echo", {}))],
])(
  "a renewal whose own call, made %s, is refused does not wait for itself",
  async (_, renew) => {
    const state = session((api) => renew(api).then(() => "stale"));
    expect([(await state.api.post("/echo", {})).status, state.renewals]).toEqual([401, 1]);
  },
  60_000,
);

test("an abort ends the wait", async () => {
  const controller = new AbortController();
  const state = session(() => new Promise(() => setTimeout(() => controller.abort())));
  await expect(state.api.post("/echo", {}, { signal: controller.signal })).rejects.toMatchObject({
    name: "AbortError",
  });
});

test("a stream is not sent twice, though its 401 renews the credential", async () => {
  const state = session();
  const send = () => state.api.post("/bytes", new Blob(["a"]).stream());
  expect([(await send()).status, (await send()).status, state.requests]).toEqual([401, 200, 2]);
});
