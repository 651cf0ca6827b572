import { expect, test } from "bun:test";
import { createJwt } from "bannock/app";
import { serve } from "../../../../../scripts/testing/serve.js";

const secret = "s".repeat(32);
const routes = [
  {
    path: "/",
    handle: ({ response, user, credentialExpiresAt }) => response.json({ user, credentialExpiresAt }),
  },
];

async function seenBy(jwt, headers) {
  await using client = await serve(routes, { authenticate: jwt.authenticate });
  return (await client.get("/", { headers })).json();
}

test("a token comes back as its user, by scheme, Bearer or cookie", async () => {
  const jwt = createJwt({ secret, scheme: "Token", cookie: "session", expiresIn: 60 });
  const token = await jwt.sign({ id: 7, role: "ROLE_USER" });
  const credentialExpiresAt = new Date(((await jwt.verify(token)).iat + 60) * 1000).toISOString();
  for (const headers of [
    { authorization: `token ${token}` },
    { authorization: `Bearer ${token}` },
    { cookie: `session=${token}` },
  ]) {
    expect(await seenBy(jwt, headers)).toEqual({ user: { id: 7, role: "ROLE_USER" }, credentialExpiresAt });
  }
  expect(await seenBy(jwt, { authorization: `Basic ${token}` })).toEqual({ user: null });
});

test("a forged, unsigned, expired or foreign token makes a guest", async () => {
  const jwt = createJwt({ secret, audience: "shop" });
  const [, claims] = (await jwt.sign({ id: 1 })).split(".");
  const tokens = [
    "nonsense",
    `${Buffer.from('{"alg":"none"}').toString("base64url")}.${claims}.`,
    await createJwt({ secret: "x".repeat(32), audience: "shop" }).sign({ id: 1 }),
    await createJwt({ secret, audience: "shop", expiresIn: -1 }).sign({ id: 1 }),
    await createJwt({ secret, audience: "blog" }).sign({ id: 1 }),
  ];
  for (const token of tokens)
    expect(await seenBy(jwt, { authorization: `Bearer ${token}` })).toEqual({ user: null });
});

test("the app can load the user, or find them gone", async () => {
  const jwt = createJwt({ secret, user: async ({ id }) => (id === 1 ? { id, name: "loaded" } : null) });
  expect((await seenBy(jwt, { authorization: `Bearer ${await jwt.sign({ id: 1 })}` })).user).toEqual({
    id: 1,
    name: "loaded",
  });
  expect((await seenBy(jwt, { authorization: `Bearer ${await jwt.sign({ id: 2 })}` })).user).toBeNull();
});

test.each([["short"], [undefined]])("the secret %p is refused", (weak) => {
  expect(() => createJwt({ secret: weak })).toThrow("32 characters or more");
});
