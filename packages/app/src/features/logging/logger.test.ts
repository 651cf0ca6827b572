import { expect, test } from "bun:test";
import { createLogger } from "bannock/app";
import { serve } from "../../../../../scripts/testing/serve.js";

function written(options, log) {
  const lines = [];
  log(createLogger({ level: "info", ...options, write: (line) => lines.push(line) }));
  return lines;
}

test("a record is one JSON line, from the lowest level up", () => {
  const lines = written({}, (logger) => {
    logger.debug("hidden");
    logger.child({ job: 1n }).warn({ level: "forged", note: "a\nb\u2028" }, "Careful");
  });
  expect(lines).toHaveLength(1);
  expect(lines[0]).not.toMatch(/[\n\u2028]/);
  expect(JSON.parse(lines[0])).toEqual({
    time: expect.any(String),
    level: "warn",
    msg: "Careful",
    job: "1",
    note: "a\nb\u2028",
  });
});

test("readable text keeps a line break or a terminal escape as text", () => {
  const forged = "a\n12:00:00 INFO  forged\u001b[2J";
  const [line] = written({ readable: true }, (logger) => logger.info({ name: forged, [forged]: 1 }, forged));
  expect(line).toMatch(/^\d\d:\d\d:\d\d INFO {2}a\\n12/);
  expect(line).not.toMatch(/\p{Cc}/u);
  const [failure] = written({ readable: true }, (logger) =>
    logger.error({ err: new Error(forged, { cause: "inner" }) }, "Failed"),
  );
  expect(
    failure
      .split("\n")
      .slice(1)
      .every((detail) => detail.startsWith("  ")),
  ).toBe(true);
  expect(failure).toContain('Caused by "inner"');
});

test("secrets are left out, at any depth, and a cycle does no harm", () => {
  const fields = {
    user: { passwordHash: "SECRET", api_key: "SECRET" },
    headers: new Headers({ authorization: "SECRET", cookie: "SECRET" }),
    err: Object.assign(new Error("No answer from postgres://app:SECRET@localhost/db"), { row: "SECRET" }),
    self: {},
  };
  fields.self = fields;
  const [line] = written({}, (logger) => logger.error(fields, "Sent Bearer SECRET.SECRET"));
  expect(line).not.toContain("SECRET");
  expect(JSON.parse(line).err.message).toBe("No answer from postgres://app:[redacted]@localhost/db");
});

test("the access log shares its id with the handler's lines and the response, and omits the query", async () => {
  const handle = ({ logger, response }) => {
    logger.info("Working");
    return response.noContent();
  };
  await using client = await serve([{ path: "/work", handle }], { accessLog: true });
  const requestId = (await client.get("/work?token=SECRET")).headers.get("x-request-id");
  expect(client.logs).toMatchObject([
    { msg: "Working", requestId },
    { msg: "Request", requestId, method: "GET", path: "/work", status: 204 },
  ]);
  expect(JSON.stringify(client.logs)).not.toContain("SECRET");
});

test("by default only development logs requests", async () => {
  await using production = await serve([{ path: "/" }]);
  await using development = await serve([{ path: "/" }], { env: "development" });
  await Promise.all([production.get("/"), development.get("/")]);
  expect([production.logs.length, development.logs.length]).toEqual([0, 1]);
});

test("any pino-shaped logger fits", async () => {
  const calls = [];
  const shaped = (bound) => ({
    ...Object.fromEntries(
      ["debug", "info", "warn", "error"].map((level) => [
        level,
        (fields, message) => calls.push({ level, message, ...bound, ...fields }),
      ]),
    ),
    child: shaped,
  });
  const err = new Error("Broken");
  await using client = await serve([{ path: "/", handle: () => Promise.reject(err) }], {
    logger: shaped({}),
  });
  const { requestId } = await (await client.get("/")).json();
  expect(calls).toMatchObject([{ level: "error", message: "A request failed", requestId, err }]);
});
