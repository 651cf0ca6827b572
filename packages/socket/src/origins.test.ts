import { expect, test } from "bun:test";
import { room, serveSockets } from "./fixtures/app.js";
import { rawUpgrade } from "./fixtures/peer.js";

const write = { method: "POST", path: "/write", index: ({ response }) => response.json(true) };

test.each([
  ["https://app.test", { "x-forwarded-host": "app.test:443" }, true],
  ["https://app.test", { host: "APP.test:443" }, true],
  ["http://app.test", { host: "app.test:80" }, true],
  ["https://app.test:443", { host: "app.test" }, true],
  ["https://app.test.", { host: "app.test" }, true],
  ["https://[::1]", { "x-forwarded-host": "[0:0:0:0:0:0:0:1]:443" }, true],
  ["https://app.test:8443", { "x-forwarded-host": "app.test", "x-forwarded-port": "8443" }, true],
  ["https://app.test", { "x-forwarded-host": "app.test", "x-forwarded-port": "80" }, true],
  ["http://app.test", { "x-forwarded-host": "app.test:443" }, false],
  ["https://app.test:8443", { "x-forwarded-host": "app.test:443" }, false],
  ["https://app.test:8443", { "x-forwarded-host": "app.test:443", "x-forwarded-port": "8443" }, false],
  ["https://other.test", { "x-forwarded-host": "app.test@other.test" }, false],
  ["null", { host: "app.test" }, false],
])("the origin %s at %j is the app's own: %p", async (origin, proxied, isOwn) => {
  await using node = await serveSockets([room, write], { trustProxy: ["127.0.0.1"] });
  const headers = { ...proxied, origin, cookie: "session=1" };
  using upgrade = await rawUpgrade(node.at("/rooms/1"), headers);
  const written = await fetch(node.at("/write"), { method: "POST", headers });
  expect([upgrade.status, written.status]).toEqual(isOwn ? [101, 200] : [403, 403]);
});

test.each([
  [{ origin: "http://localhost:5173", host: "localhost:3000" }, "changeOrigin"],
  [{ origin: "http://localhost:8080", host: "localhost" }, "dropped the port"],
  [{ origin: "https://app.test", "x-forwarded-host": "app.test" }, "trustProxy"],
  [{ origin: "null" }, "opened from a file"],
])("in development alone, the refusal of %j logs its likely cause", async (headers, cause) => {
  const warnings = {};
  for (const env of ["development", "production"]) {
    await using node = await serveSockets(room, { env });
    using upgrade = await rawUpgrade(node.at("/rooms/1"), headers);
    expect(upgrade.status).toBe(403);
    warnings[env] = node.logs.filter(({ level }) => level === "warn").map((line) => JSON.stringify(line));
  }
  expect(warnings).toEqual({ development: [expect.stringContaining(cause)], production: [] });
});
