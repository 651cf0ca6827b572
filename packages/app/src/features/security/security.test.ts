import { describe, expect, test } from "bun:test";
import { serve } from "../../../../../scripts/testing/serve.js";

describe("security headers", () => {
  async function headersOf(options, path = "/") {
    await using client = await serve([{ path: "/" }], options);
    const {
      date,
      "content-type": _type,
      "content-length": _length,
      ...rest
    } = (await client.get(path)).headers.toJSON();
    return rest;
  }
  const always = {
    "x-content-type-options": "nosniff",
    "x-frame-options": "SAMEORIGIN",
    "referrer-policy": "strict-origin-when-cross-origin",
  };

  test("are on by default, on errors too, with HSTS in production", async () => {
    expect(await headersOf({ env: "test" })).toEqual(always);
    expect(await headersOf({}, "/none")).toEqual({
      ...always,
      "strict-transport-security": "max-age=31536000",
    });
  });

  test("can be dropped or changed", async () => {
    expect(await headersOf({ securityHeaders: false })).toEqual({});
    const securityHeaders = { "X-Frame-Options": false, "Content-Security-Policy": "default-src 'self'" };
    expect(await headersOf({ env: "test", securityHeaders })).toEqual({
      ...always,
      "x-frame-options": undefined,
      "content-security-policy": "default-src 'self'",
    });
  });
});

describe("a write", () => {
  const other = "https://other.example.com";
  const cookie = "session=1";

  test.each([
    ["from another site, with a cookie", { cookie, origin: other }, {}, 403],
    ["from a sibling host", { cookie, "sec-fetch-site": "same-site" }, {}, 403],
    ["from a sandboxed page", { cookie, origin: "null" }, {}, 403],
    ["from another port", { cookie, origin: "http://app:81", host: "app" }, {}, 403],
    ["that CORS allows only without cookies", { cookie, origin: other }, { cors: true }, 403],
    [
      "that CORS allows with cookies",
      { cookie, origin: other },
      { cors: { origin: other, credentials: true } },
      200,
    ],
    ["from another site, without a cookie", { origin: other }, {}, 200],
    ["from the app's own page", { cookie, origin: "https://app", host: "app" }, {}, 200],
    ["from its own page behind a proxy", { cookie, origin: other, "sec-fetch-site": "same-origin" }, {}, 200],
    ["from a program", { cookie }, {}, 200],
  ])("%s", async (_, headers, options, status) => {
    await using client = await serve([{ path: "/", method: "POST" }], options);
    expect((await client.post("/", { headers })).status).toBe(status);
  });

  test("from another site passes on a crossSite route, as any read does", async () => {
    await using client = await serve([{ path: "/", method: "POST", crossSite: true }, { path: "/" }]);
    const request = { headers: { cookie, origin: other } };
    expect([(await client.post("/", request)).status, (await client.get("/", request)).status]).toEqual([
      200, 200,
    ]);
  });
});
