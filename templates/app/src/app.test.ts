import { afterAll, expect, test } from "bun:test";
import { createTestClient } from "bannock/app/testing";
import { LiveClient, unwrap } from "bannock/client";
import { connect } from "bannock/database";
import { migrationUp } from "bannock/migrations";
import { createClient } from "./api";
import app from "./app";

const database = connect(":memory:");
await migrationUp({ sql: database });
const server = await createTestClient(app, { database, redis: undefined, static: undefined });
afterAll(() => server.stop());

const guest = createClient({ baseURL: server.url.href }).api;
const password = crypto.randomUUID();

/** Gives the generated client of a new user. */
async function signUp(name: string) {
  const user = await unwrap(guest.users.create({ payload: { name, password } }));
  const { headers } = server.as(user);
  return createClient({ baseURL: server.url.href, headers }).api;
}

const ada = await signUp("Ada");
const bo = await signUp("Bo");

test("a guest cannot read notes", async () => {
  expect(await guest.notes.list()).toMatchObject({ status: 401 });
});

test("signing in sets a cookie that names the user", async () => {
  const { headers } = await guest.session.create({ payload: { name: "Ada", password } });
  const cookie = headers.get("set-cookie")?.split(";")[0] ?? "";
  const { user } = await unwrap(guest.session.show(undefined, { headers: { cookie } }));
  expect(user?.name).toBe("Ada");
});

test("a wrong password is refused, in the user's language", async () => {
  const payload = { name: "Ada", password: "not the password" };
  expect(await guest.session.create({ payload }, { headers: { "accept-language": "fr" } })).toMatchObject({
    status: 401,
    error: { detail: "Le nom ou le mot de passe est incorrect." },
  });
});

test("others read a note only if it is shared, and never delete it", async () => {
  const secret = await unwrap(ada.notes.create({ payload: { text: "Mine", visibility: "private" } }));
  const shared = await unwrap(ada.notes.create({ payload: { text: "Ours", visibility: "shared" } }));

  expect(await unwrap(ada.notes.list())).toEqual([shared, secret]);
  expect(await unwrap(bo.notes.list())).toEqual([shared]);
  expect(await bo.notes.delete({ params: { id: secret.id } })).toMatchObject({ status: 404 });
  expect(await bo.notes.delete({ params: { id: shared.id } })).toMatchObject({ status: 403 });
  expect(await ada.notes.delete({ params: { id: shared.id } })).toMatchObject({ status: 204 });
});

test("a live list is told of another user's shared note", async () => {
  const cy = await unwrap(guest.users.create({ payload: { name: "Cy", password } }));
  const live = new LiveClient(server.url, { headers: server.as(cy).headers });
  let signal = Promise.withResolvers<void>();
  live.watch("api.notes.list", {}, () => signal.resolve());
  // The first signal confirms the watch.
  await signal.promise;

  signal = Promise.withResolvers();
  const note = await unwrap(ada.notes.create({ payload: { text: "Loud", visibility: "shared" } }));
  await signal.promise;
  expect(await unwrap(bo.notes.list())).toContainEqual(note);
  live.close();
});
