import { expect, test } from "bun:test";
import { createJwt } from "bannock/app";
import { type } from "bannock/validation";
import { authenticate, serveSockets } from "./fixtures/app.js";
import { Peer, rawUpgrade } from "./fixtures/peer.js";

const whoAmI = { path: "/", index: ({ user, response }) => response.json(user?.id ?? null) };

async function statusOf(url, headers) {
  using upgrade = await rawUpgrade(url, headers);
  return upgrade.status;
}

test.each([
  [401, { auth: true }],
  [403, { ip: ["10.0.0.0/8"] }],
  [403, { host: ["example.com"] }],
  [422, { params: { id: type("number") } }],
  [422, { queries: type({ page: "number" }) }],
  [410, { middleware: [({ response }) => response.text("Gone", 410)] }],
  [
    403,
    { middleware: [({ response }, next) => next().then(() => response.exception("No", { status: 403 }))] },
  ],
])("a %d is an HTTP error for a bare socket, and a close code for ours: %j", async (status, config) => {
  const hooks = [];
  const note = () => void hooks.push("ran");
  await using node = await serveSockets({ path: "/:id", open: note, index: note, close: note, ...config });
  expect(await statusOf(node.at("/x"))).toBe(status);
  const ours = await Peer.open(node.at("/x"), { protocols: ["bannock"] });
  ours.send("early");
  expect((await ours.ending()).code).toBe(4000 + status);
  expect(ours.frames).toMatchObject([{ type: "error", error: { status } }]);
  expect(hooks).toEqual([]);
});

test("roles and the rate limit count upgrades", async () => {
  await using node = await serveSockets({
    path: "/",
    roles: ["ROLE_ADMIN"],
    rateLimit: { limit: 1, window: 60 },
  });
  const attempt = async () => (await new Peer(node.at("/"), { user: "ada" }).ending()).code;
  expect([await attempt(), await attempt()]).toEqual([4403, 4429]);
});

test("a plain request gets 426, and a broken handshake an error", async () => {
  await using node = await serveSockets(whoAmI, { prefix: "/api" });
  const response = await fetch(node.at("/api"));
  expect([response.status, response.headers.get("upgrade")]).toEqual([426, "websocket"]);
  expect((await response.json()).code).toBe("E_UPGRADE_REQUIRED");
  expect(await statusOf(node.at("/api"), { "sec-websocket-key": "" })).toBe(426);
  expect(await statusOf(node.at("/api"))).toBe(101);
});

test("middleware sees the 101, and its cookies reach the client; the token is not echoed", async () => {
  const statuses = [];
  const middleware = async (context, next) => {
    context.response.cookie("seen", "1");
    statuses.push((await next()).status);
  };
  await using node = await serveSockets(whoAmI, { middleware: [middleware], accessLog: true });
  using upgrade = await rawUpgrade(node.at("/"), { "sec-websocket-protocol": "bannock.token.hush, bannock" });
  expect([upgrade.status, ...statuses]).toEqual([101, 101]);
  expect(upgrade.text).toMatch(/set-cookie: seen=1/i);
  expect(upgrade.text + JSON.stringify(node.logs)).not.toContain("hush");
});

test("a token is percent-decoded, and one that no header could carry makes a guest", async () => {
  await using node = await serveSockets(whoAmI);
  const idFor = async (user) => (await (await Peer.open(node.at("/"), { user })).ask(null)).data;
  expect(await idFor("a%2Fb%3D+c&d")).toBe("a/b=+c&d");
  expect(await idFor("a%0D%0Ax")).toBeNull();
  expect(await idFor("%E0%A4%A")).toBeNull();
});

const foreign = "https://other.example";

test.each([
  ["no CORS", undefined, 403],
  ["another origin", { origin: "https://app.example", credentials: true }, 403],
  ["any origin", true, null],
  ["that origin", { origin: foreign }, null],
  ["that origin with credentials", { origin: foreign, credentials: true }, "ada"],
])("a foreign page's socket and cookie, with %s", async (_, cors, expected) => {
  const byCookie = ({ cookies, header }) =>
    cookies.get("user") || header.has("authorization") ? { id: "ada" } : null;
  await using node = await serveSockets(whoAmI, { cors, authenticate: byCookie });
  const outcome = async (headers) => {
    const status = await statusOf(node.at("/"), headers);
    return status === 101 ? (await (await Peer.open(node.at("/"), { headers })).ask(null)).data : status;
  };
  expect(await outcome({ origin: foreign, cookie: "user=ada" })).toBe(expected);
  expect(await outcome({ origin: foreign, authorization: "Basic YTpi" })).toBe(expected);
  expect(await outcome({ origin: node.at(""), cookie: "user=ada" })).toBe("ada");
  expect(await outcome({ origin: "null", cookie: "user=ada" })).toBe(cors === true ? null : 403);
});

test("a foreign page that CORS allows can use a token", async () => {
  await using node = await serveSockets(whoAmI, { cors: true });
  const peer = await Peer.open(node.at("/"), { user: "ada", headers: { origin: foreign, cookie: "a=b" } });
  expect((await peer.ask(null)).data).toBe("ada");
});

test("a connection ends when its credential expires, and not before", async () => {
  const lifetimes = { brief: 500, lasting: 2 ** 40, past: -1 };
  const expiring = (context) => {
    const user = authenticate(context);
    context.credentialExpiresAt = new Date(Date.now() + lifetimes[user.id]);
    return user;
  };
  await using node = await serveSockets(whoAmI, { authenticate: expiring });
  const lasting = await Peer.open(node.at("/"), { user: "lasting" });
  const endingOf = (user) => new Peer(node.at("/"), { user }).ending();
  expect(await endingOf("brief")).toEqual({ code: 4401, reason: "E_CREDENTIAL_EXPIRED" });
  expect(await endingOf("past")).toEqual({ code: 4401, reason: "E_UNAUTHORIZED" });
  expect(await endingOf("invalid-date")).toEqual({ code: 4401, reason: "E_UNAUTHORIZED" });
  expect((await lasting.ask(null)).data).toBe("lasting");
});

test("a JWT signs a socket in, until its exp", async () => {
  const jwt = createJwt({ secret: "s".repeat(32), expiresIn: 3 });
  await using node = await serveSockets({ ...whoAmI, auth: true }, { authenticate: jwt.authenticate });
  const peer = await Peer.open(node.at("/"), { user: await jwt.sign({ id: 7 }) });
  expect((await peer.ask(null)).data).toBe(7);
  expect((await peer.ending()).code).toBe(4401);
});
