import { describe, expect, test } from "bun:test";
import { Exception } from "bannock/exception";
import { type } from "bannock/validation";
import { z } from "zod";
import { serve } from "../../../../scripts/testing/serve.js";

const throwing = (error) => [{ path: "/", handle: () => Promise.reject(error) }];

describe("errors", () => {
  test("a thrown Exception keeps its status, code and data", async () => {
    await using client = await serve(
      throwing(new Exception("Taken", { status: 409, code: "E_TAKEN", data: { by: 7 }, cause: "inner" })),
    );
    expect(await (await client.get("/")).json()).toEqual({
      title: "Conflict",
      status: 409,
      code: "E_TAKEN",
      detail: "Taken",
      data: { by: 7 },
    });
    expect(client.logs).toEqual([]);
  });

  test.each([
    ["production", new Error("SECRET")],
    ["staging", Object.assign(new Error("SECRET"), { status: 400 })],
    ["test", "SECRET"],
    ["production", new Exception("SECRET", { expose: false, data: { hint: "SECRET" } })],
  ])("in %s any other throw is a plain 500 with the logged id", async (env, error) => {
    const reported = [];
    await using client = await serve(throwing(error), {
      env,
      reportError: (thrown) => reported.push(thrown),
    });
    const response = await client.get("/");
    const { requestId } = client.logs[0];
    expect(await response.json()).toEqual({
      title: "Internal Server Error",
      status: 500,
      code: "E_INTERNAL_SERVER_ERROR",
      detail: "Something went wrong on our side.",
      requestId,
    });
    expect(response.headers.get("x-request-id")).toBe(requestId);
    expect(JSON.stringify(client.logs[0].err)).toContain("SECRET");
    expect(reported).toEqual([error]);
  });

  test.each([[undefined], [null]])("throwing %p is a 500 too", async (error) => {
    await using client = await serve(throwing(error));
    expect((await client.get("/")).status).toBe(500);
  });

  test.each(["local", "development"])("%s shows the details", async (env) => {
    await using client = await serve(throwing(new Error("The cause")), { env });
    const { detail, data } = await (await client.get("/")).json();
    expect(detail).toBe("The cause");
    expect(data.stack[0]).toContain("problems.test.ts");
  });

  test("renderError chooses the format of every error, or leaves it", async () => {
    const renderError = ({ status, code }, { response }) =>
      status === 405 ? undefined : response.json({ oops: code }, status);
    await using client = await serve([{ path: "/", handle: ({ response }) => response.notFound() }], {
      renderError,
    });
    expect(await (await client.get("/")).json()).toEqual({ oops: "E_NOT_FOUND" });
    expect(await (await client.get("/none")).json()).toEqual({ oops: "E_ROUTE_NOT_FOUND" });
    expect(await (await client.put("/")).json()).toMatchObject({ code: "E_METHOD_NOT_ALLOWED" });
  });

  test("a renderError or reportError that fails costs the client nothing", async () => {
    const fail = () => Promise.reject(new Error("Tracker down"));
    await using client = await serve(throwing(new Exception("Later", { status: 503 })), {
      renderError: fail,
      reportError: fail,
    });
    expect(await (await client.get("/")).json()).toMatchObject({ status: 503, detail: "Later" });
    expect(client.logs.map(({ msg }) => msg).sort()).toEqual([
      "A request failed",
      "An error could not be rendered",
      "reportError failed",
    ]);
  });
});

describe("the response schema", () => {
  const response = type({ id: "number" });
  const row = { id: 1, passwordHash: "SECRET" };

  test.each([
    ["json", (context) => context.response.json(row, 201)],
    ["a native Response", () => Response.json(row, { status: 201 })],
  ])("strips %s", async (_, handle) => {
    await using client = await serve([{ path: "/", response, handle }]);
    const answer = await client.get("/");
    expect([answer.status, await answer.text()]).toEqual([201, '{"id":1}']);
  });

  test("reads the dates and bigints of a native Response from their text", async () => {
    const sent = { at: "2024-02-29T00:00:00.000Z", count: "9007199254740993" };
    await using client = await serve([
      {
        path: "/",
        response: type({ at: "Date", count: "bigint" }),
        handle: () => Response.json({ ...sent, hash: "x" }),
      },
    ]);
    expect(await (await client.get("/")).json()).toEqual(sent);
  });

  test("a File schema lets a JSON file through as it is, but not when it also describes data", async () => {
    const text = '{ "id": 1, "more": 2 }\n';
    const handle = () => new Response(new File([text], "a.json", { type: "application/json" }));
    await using client = await serve([
      { path: "/arktype", response: type("File"), handle },
      { path: "/zod", response: z.file(), handle },
      { path: "/either", response: z.union([z.file(), z.object({ id: z.number() })]), handle },
    ]);
    const texts = ["/arktype", "/zod", "/either"].map(async (path) => (await client.get(path)).text());
    expect(await Promise.all(texts)).toEqual([text, text, '{"id":1}']);
  });

  test("leaves error bodies alone", async () => {
    await using client = await serve([
      { path: "/", response, handle: (context) => context.response.json({ why: 1 }, 409) },
    ]);
    expect(await (await client.get("/")).json()).toEqual({ why: 1 });
  });

  test("a mismatch is a 500, logged without the value", async () => {
    await using client = await serve([
      { path: "/", response, handle: (context) => context.response.json({ id: "SECRET" }) },
    ]);
    const answer = await client.get("/");
    expect(answer.status).toBe(500);
    expect(client.logs[0].err.message).toContain("id must be a number");
    expect((await answer.text()) + JSON.stringify(client.logs)).not.toContain("SECRET");
  });
});
