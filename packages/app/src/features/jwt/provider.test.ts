import { expect, test } from "bun:test";
import { createJwt } from "bannock/app";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { serve } from "../../../../../scripts/testing/serve.js";

const parties = { issuer: "https://id.test", audience: "shop" };

async function makeKey(kid, alg = "ES256") {
  const { privateKey, publicKey } = await generateKeyPair(alg);
  return { kid, alg, privateKey, jwk: { ...(await exportJWK(publicKey)), kid } };
}

function sign({ kid, alg, privateKey }, claims = {}) {
  const standard = { sub: "ada", iss: parties.issuer, aud: parties.audience, exp: Date.now() / 1000 + 600 };
  return new SignJWT({ ...standard, ...claims }).setProtectedHeader({ alg, kid }).sign(privateKey);
}

async function startProvider(keys) {
  const provider = { keys, fetches: 0, failure: undefined };
  const server = Bun.serve({
    port: 0,
    hostname: "127.0.0.1",
    fetch() {
      provider.fetches++;
      return provider.failure?.() ?? Response.json({ keys: provider.keys.map(({ jwk }) => jwk) });
    },
  });
  const { authenticate } = createJwt({ jwks: `${server.url}keys`, ...parties });
  const routes = [{ path: "/", auth: true, handle: ({ response, user }) => response.json(user) }];
  const client = await serve(routes, { authenticate });
  const call = async (token) => client.get("/", { headers: { authorization: `Bearer ${await token}` } });
  return Object.assign(provider, {
    call,
    status: async (token) => (await call(token)).status,
    stop: () => server.stop(true),
    [Symbol.asyncDispose]: () => Promise.all([client.stop(), server.stop(true)]),
  });
}

test("a provider's token signs its subject in, with one fetch of the keys", async () => {
  const keys = await Promise.all(["RS256", "PS256", "ES256", "EdDSA"].map((alg) => makeKey(alg, alg)));
  await using provider = await startProvider(keys);
  for (const key of keys) {
    const response = await provider.call(sign(key, { id: "admin", email: "a@b.test" }));
    expect(await response.json()).toEqual({ id: "ada", email: "a@b.test" });
  }
  expect(provider.fetches).toBe(1);
});

test("a rotated key works at once, and the one that it replaced stops", async () => {
  const [old, current] = [await makeKey("old"), await makeKey("new")];
  await using provider = await startProvider([old]);
  expect(await provider.status(sign(old))).toBe(200);
  provider.keys = [current];
  const statuses = await Promise.all(Array.from({ length: 20 }, () => provider.status(sign(current))));
  expect(statuses).toEqual(Array(20).fill(200));
  expect(await provider.status(sign(old))).toBe(401);
});

test("a token that names no key is tried against each", async () => {
  const keys = [await makeKey(undefined), await makeKey(undefined)];
  await using provider = await startProvider(keys);
  expect([await provider.status(sign(keys[1])), await provider.status(sign(await makeKey()))]).toEqual([
    200, 401,
  ]);
});

test("a bad token makes a guest, and unknown keys cannot flood the provider", async () => {
  const key = await makeKey("a");
  await using provider = await startProvider([key]);
  const symmetric = { kid: "a", alg: "HS256", privateKey: Buffer.from(JSON.stringify(key.jwk)) };
  const stranger = await makeKey("a");
  const tokens = [
    "nonsense",
    sign(key, { aud: "blog" }),
    sign(key, { iss: "https://other.test" }),
    sign(key, { exp: 1 }),
    sign(key, { exp: undefined }),
    sign(key, { sub: undefined }),
    sign(symmetric),
    sign(stranger),
    ...Array.from({ length: 30 }, (_, index) => sign({ ...stranger, kid: `k${index}` })),
  ];
  for (const token of tokens) expect(await provider.status(token)).toBe(401);
  expect(provider.fetches).toBeLessThan(12);
});

test.each([
  ["an error", () => new Response("Down", { status: 502 })],
  ["a page", () => new Response("<html>")],
  ["other JSON", () => Response.json({})],
])("a provider that answers with %s is a 503, until it is back", async (_, failure) => {
  const key = await makeKey("a");
  await using provider = await startProvider([key]);
  provider.failure = failure;
  expect(await provider.status(sign(key))).toBe(503);
  provider.failure = undefined;
  expect(await provider.status(sign(key))).toBe(200);
});

test("while the provider is stopped, known keys still work and an unknown one is a 503", async () => {
  const key = await makeKey("a");
  await using provider = await startProvider([key]);
  await provider.status(sign(key));
  await provider.stop();
  expect([await provider.status(sign(key)), await provider.status(sign(await makeKey("b")))]).toEqual([
    200, 503,
  ]);
});

test.each([
  [{ jwks: "keys.json", ...parties }, "must be the URL"],
  [{ jwks: "http://127.0.0.1/keys", issuer: "a" }, "needs an issuer and an audience"],
  [{ jwks: "http://127.0.0.1/keys", secret: "s".repeat(32), ...parties }, "not both"],
])("createJwt(%j) is refused", (options, message) => {
  expect(() => createJwt(options)).toThrow(message);
});
