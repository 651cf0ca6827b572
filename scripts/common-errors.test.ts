import { expect, test } from "bun:test";
import { join } from "node:path";
import { createJwt } from "bannock/app";
import { connect } from "bannock/database";
import { migrationUp } from "bannock/migrations";
import { Permission } from "bannock/permission";
import { columnsOf, toSql } from "bannock/permission/sql";
import { type } from "bannock/validation";
import { run } from "./testing/run.js";
import { outsideFolder, projectFolder, repositoryRoot } from "./testing/scratch.js";
import { serve } from "./testing/serve.js";

class Rules extends Permission {
  setUserPermissions() {
    this.ability.can("read", "Note", { ownerId: 7 });
    return this;
  }
}

/** Gives the answer to one request, and the server's log. */
async function request(route, options = {}, init = {}, path = "/notes") {
  await using client = await serve([{ name: "api.notes.list", path: "/notes", ...route }], options);
  const body = await (await fetch(new URL(path, client.url), init)).text();
  return [body, ...client.logs.map(({ err }) => err?.message)].join("\n");
}

async function startWithErasedClass(compilerOptions) {
  const source = `import { createApp } from "bannock/app";
import type { Database } from "bannock/database";
import { Route } from "bannock/routing";
@Route.get("/notes", { name: "api.notes.list" })
class ListNotes { constructor(private sql: Database) {} index() {} }
await createApp().start().catch((error) => console.log(error.message));`;
  const cwd = await projectFolder({ "app.ts": source, "tsconfig.json": JSON.stringify({ compilerOptions }) });
  return (await run([process.execPath, "app.ts"], { cwd })).output;
}

async function editAppliedMigration() {
  const dir = await outsideFolder({ "1_notes.sql": "create table notes (id integer);" });
  await using sql = connect(":memory:");
  await migrationUp({ sql, dir });
  await Bun.write(join(dir, "1_notes.sql"), "create table notes (id text);");
  await migrationUp({ sql, dir });
}

async function filterWithoutColumns() {
  await using sql = connect(":memory:");
  await sql`create table notes (owner_id integer)`;
  await sql`select * from notes where ${toSql(new Rules().setUserPermissions().build(), "read", "Note", { sql })}`;
}

const guarded = { resource: { subject: "Note" }, authorize: { action: "read", list: "" } };
const answering = (data) => ({ handle: ({ response }) => response.json(data) });
const list = (rows) => request({ ...guarded, ...answering(rows) }, { permission: Rules });
const post = (headers, body) =>
  request({ method: "POST", bodyLimit: 10, payload: type({}) }, {}, { method: "POST", headers, body });

const mistakes = [
  () => startWithErasedClass({ experimentalDecorators: true }),
  () => startWithErasedClass({ experimentalDecorators: true, emitDecoratorMetadata: true }),
  () => request({}, { requireAccessDecision: true }),
  () =>
    request({ name: "api.notes.create", method: "POST", auth: true }, { requireAccessDecision: "records" }),
  () => request(guarded),
  () => request({ permission: Rules }),
  () => createJwt({ secret: undefined }),
  () => columnsOf(connect(":memory:"), "tasks"),
  editAppliedMigration,
  () => list([{ ownerId: 8 }]),
  () => list({ items: [] }),
  () => list([{ owner_id: 7 }]),
  filterWithoutColumns,
  () => list([{ ownerId: "7" }]),
  () => new Rules().ability.can("read", "Note", { ownerId: undefined }),
  () => new Rules().setUserPermissions().build().can("read", { ownerId: 7 }),
  () => request({ response: type({ done: "boolean" }), ...answering({ done: 1 }) }),
  () => request({ handle: () => ({ done: true }) }),
  () => request({}, {}, {}, "/notes/"),
  () => post({ cookie: "a=b", origin: "http://localhost:5173" }),
  () => post({ "content-type": "text/plain" }, "{}"),
  () => post({ "content-type": "application/json" }, '{ "text": "Too long" }'),
  () => request({ queries: type({ at: "Date" }) }, {}, {}, "/notes?at=2026-01-01T10:00"),
];

test("the page of common errors quotes what the kit says", async () => {
  let said = "";
  for (const mistake of mistakes) said += await Promise.try(mistake).catch((error) => error.message);

  const page = await Bun.file(join(repositoryRoot, "docs/common-errors.md")).text();
  const quotes = [...page.matchAll(/^```text\n([^`]*)\n```$/gm)].map(([, quote]) =>
    quote.replaceAll("\n", " "),
  );
  expect(quotes.length).toBeGreaterThan(20);
  expect(quotes.filter((quote) => !said.includes(quote))).toEqual([]);
});
