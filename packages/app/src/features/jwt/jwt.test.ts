import { expect, setSystemTime, test } from "bun:test";
import { createJwt } from "bannock/app";
import fc from "fast-check";
import { jwtVerify } from "jose";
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
  for (const token of tokens) {
    expect(await seenBy(jwt, { authorization: `Bearer ${token}` })).toEqual({ user: null });
  }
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

test("a token that was just accepted is refused once it has expired", async () => {
  const jwt = createJwt({ secret, expiresIn: 60 });
  const token = await jwt.sign({ id: 1 });
  expect(await jwt.verify(token)).toMatchObject({ id: 1 });
  try {
    setSystemTime(Date.now() + 61_000);
    expect(await jwt.verify(token)).toBeNull();
  } finally {
    setSystemTime();
  }
});

test("a token that was just accepted opens no door for another, and shares no claims", async () => {
  const jwt = createJwt({ secret, audience: "shop" });
  const token = await jwt.sign({ id: 7, roles: ["reader"] });
  (await jwt.verify(token)).roles.push("admin");
  expect((await jwt.verify(token)).roles).toEqual(["reader"]);
  const flat = await jwt.sign({ id: 7, role: "reader" });
  for (let use = 0; use < 3; use++) {
    const claims = await jwt.verify(flat);
    expect(claims.role).toBe("reader");
    claims.role = "admin";
  }

  const [header, body, signature] = token.split(".");
  const [, otherBody] = (await jwt.sign({ id: 8 })).split(".");
  for (const altered of [`${header}.${otherBody}.${signature}`, `${header}.${body}.`, `${token}A`]) {
    expect(await jwt.verify(altered)).toBeNull();
  }
  expect(await createJwt({ secret: "o".repeat(32), audience: "shop" }).verify(token)).toBeNull();
  expect(await createJwt({ secret, audience: "bank" }).verify(token)).toBeNull();
});

test("each of more tokens than are remembered gives its own user, every time", async () => {
  const jwt = createJwt({ secret });
  const ids = Array.from({ length: 6000 }, (_, index) => index);
  const tokens = await Promise.all(ids.map((id) => jwt.sign({ id })));
  for (let pass = 0; pass < 2; pass++) {
    expect((await Promise.all(tokens.map(jwt.verify))).map(({ id }) => id)).toEqual(ids);
  }
});

test("random tokens are accepted exactly when jose accepts them", async () => {
  const now = Math.floor(Date.now() / 1000);
  const mostly = (good, ...bad) => fc.constantFrom(...Array(4 * bad.length).fill(good), ...bad);
  const parts = fc.record({
    header: mostly(
      { alg: "HS256", typ: "JWT" },
      { alg: "HS256", kid: "a" },
      { alg: "none" },
      { alg: "HS512" },
      { alg: "HS256", crit: ["x"], x: 1 },
      [],
    ),
    payload: fc.record({
      id: fc.constantFrom(7, "é"),
      exp: mostly(now + 600, now - 1, undefined, `${now + 600}`, null),
      nbf: mostly(undefined, now - 5, now + 600, "0", null),
      iat: mostly(now, undefined, "now"),
      iss: mostly("us", "them", ["us"], undefined),
      aud: mostly("shop", ["blog", "shop"], ["blog"], "blog", "shopping", undefined),
    }),
    key: mostly(secret, "x".repeat(32)),
    hash: mostly("sha256", "sha512"),
    alter: mostly(
      (token) => token,
      (token) => `${token}.`,
      (token) => `${token}=`,
      (token) => token.slice(0, -2),
      (token) => token.replace(".e", ".f"),
    ),
  });
  const jwt = createJwt({ secret, issuer: "us", audience: "shop" });
  const rules = { algorithms: ["HS256"], requiredClaims: ["exp"], issuer: "us", audience: "shop" };
  const byJose = (token) =>
    jwtVerify(token, Buffer.from(secret), rules).then(
      ({ payload }) => payload,
      () => null,
    );
  let accepted = 0;
  const agree = async ({ header, payload, key, hash, alter }) => {
    const signed = [header, payload]
      .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
      .join(".");
    const token = alter(`${signed}.${new Bun.CryptoHasher(hash, key).update(signed).digest("base64url")}`);
    const claims = await jwt.verify(token);
    expect(claims).toEqual(await byJose(token));
    if (claims) accepted++;
  };
  await fc.assert(fc.asyncProperty(parts, agree), { seed: 16, numRuns: 2000 });
  expect(accepted).toBeGreaterThan(100);
  expect(await byJose(await jwt.sign({ id: 3 }))).toMatchObject({ id: 3, sub: "3" });
});
