import { afterAll, beforeAll, expect, test } from "bun:test";
import { eventually } from "../../../scripts/testing/run";
import { type ConduitType, startConduit } from "./support/conduit";
import { openReader } from "./support/reader";

let app: ConduitType;
beforeAll(async () => {
  app = await startConduit();
}, 120_000);
afterAll(() => app.stop());

test("new and deleted comments reach that article's readers, and no other's", async () => {
  const me = await app.signUp();
  const [here, elsewhere] = [await me.write({ title: "Живой эфир" }), await me.write()];
  using reader = await openReader(app.url, here.slug);
  using otherReader = await openReader(app.url, elsewhere.slug);

  const comment = await me.comment(here.slug, "Hello");
  await me.delete(`/articles/${here.slug}/comments/${comment.id}`);
  await me.comment(elsewhere.slug, "Over here");
  await eventually(() => reader.events.length >= 2 && otherReader.events.length >= 1);
  expect(reader.events).toEqual([
    { kind: "created", comment: { ...comment, author: { username: me.username, bio: null, image: null } } },
    { kind: "deleted", id: comment.id },
  ]);
  expect(otherReader.events).toMatchObject([{ comment: { body: "Over here" } }]);
});

test("readers see who comes and goes, by name and picture only", async () => {
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  const { slug } = await ann.write();
  using guest = await openReader(app.url, slug);
  using _firstTab = await openReader(app.url, slug, ann.token);
  using _secondTab = await openReader(app.url, slug, ann.token);
  const visit = await openReader(app.url, slug, bob.token);
  await eventually(() => guest.names().includes("bob"));
  expect(guest.names()).toEqual(["ann", "bob"]);

  visit.socket.close();
  await eventually(() => guest.names().length === 1);
  expect(guest.socket.members).toEqual([{ id: expect.any(Number), username: "ann", image: null }]);
});

test("a reader cannot write through the channel", async () => {
  const me = await app.signUp();
  const { slug } = await me.write();
  using reader = await openReader(app.url, slug, me.token);
  const error = await reader.socket.request({ kind: "deleted", id: 1 }).catch((caught) => caught);
  expect([error.status, reader.events]).toEqual([403, []]);
});
