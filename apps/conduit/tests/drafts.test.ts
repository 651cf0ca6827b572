import { expect, test } from "bun:test";
import { connect } from "bannock/database";
import { permissionFromJSON, subject } from "bannock/permission";
import { eventually } from "../../../scripts/testing/run";
import { refusal, unique } from "./support/api";
import { onEachDatabase } from "./support/databases";
import { openReader } from "./support/reader";

const missing = refusal(404, "article", "not found");

onEachDatabase("drafts", (app) => {
  async function signUpModerator() {
    const moderator = await app.signUp();
    await using sql = connect(app.databaseUrl);
    await sql`update users set role = 'ROLE_MODERATOR' where username = ${moderator.username}`;
    return moderator;
  }

  test("no route shows another user's draft, its tags, its comments or a count of it", async () => {
    const [author, other] = [await app.signUp(), await app.signUp()];
    await other.post(`/profiles/${author.username}/follow`);
    const tag = unique("secret");
    const lists = [
      "/articles",
      `/articles?tag=${tag}`,
      `/articles?author=${author.username}`,
      `/articles?favorited=${author.username}`,
      "/articles/feed",
      "/tags",
    ];
    const look = () =>
      Promise.all([
        other.get("/drafts"),
        ...[app.guest, other, author].flatMap((caller) => lists.map((path) => caller.get(path))),
      ]);
    const before = await look();

    const { slug, title } = await author.draft({ tagList: [tag] });
    const { id } = await author.comment(slug, "Note to self");
    const path = `/articles/${slug}`;
    expect(await author.post(`${path}/favorite`)).toEqual(refusal(403, "article", "forbidden"));
    // An edit also clears the cached tags.
    expect((await author.put(path, { article: { body: "Better" } })).status).toBe(200);
    expect(await look()).toEqual(before);

    const answers = await Promise.all([
      app.guest.get(path),
      app.guest.get(`${path}/comments`),
      other.get(path),
      other.put(path, { article: { body: "Mine" } }),
      other.delete(path),
      other.post(`${path}/favorite`),
      other.delete(`${path}/favorite`),
      other.get(`${path}/comments`),
      other.post(`${path}/comments`, { comment: { body: "Peek" } }),
      other.delete(`${path}/comments/${id}`),
      other.get(`/drafts/${slug}`),
      other.post(`/drafts/${slug}/publish`),
    ]);
    expect(answers).toEqual(Array(12).fill(missing));
    // A suffix would give away that the title is in use.
    expect((await other.write({ title })).slug).toBe(title.toLowerCase());
  });

  test("a draft's channel lets in only those who may read it", async () => {
    const [author, other, moderator] = [await app.signUp(), await app.signUp(), await signUpModerator()];
    const { slug } = await author.draft();
    using guest = await openReader(app.url, slug);
    using stranger = await openReader(app.url, slug, other.token);
    using unknown = await openReader(app.url, "no-such-article", other.token);
    using allowed = await openReader(app.url, slug, moderator.token);
    await author.comment(slug, "Private");
    await eventually(() => allowed.events.length === 1);
    expect(allowed.names()).toEqual([moderator.username]);
    for (const refused of [guest, stranger]) {
      expect([refused.socket.status, refused.events, refused.names()]).toEqual(["closed", [], []]);
      expect(refused.closeCodes).toEqual(unknown.closeCodes);
    }
  });

  test("a moderator reads and deletes anything, but writes only in their own name", async () => {
    const [author, moderator] = [await app.signUp(), await signUpModerator()];
    const draft = await author.draft();
    const { id } = await author.comment(draft.slug);
    const path = `/articles/${draft.slug}`;
    expect((await moderator.get(`/drafts/${draft.slug}`)).body).toEqual({ article: draft });
    expect((await moderator.get("/drafts?limit=1")).body.articles).toMatchObject([{ slug: draft.slug }]);
    const forbidden = refusal(403, "article", "forbidden");
    expect(await moderator.put(path, { article: { body: "Edited" } })).toEqual(forbidden);
    expect(await moderator.post(`/drafts/${draft.slug}/publish`)).toEqual(forbidden);
    expect((await moderator.delete(`${path}/comments/${id}`)).status).toBe(204);
    expect((await moderator.delete(path)).status).toBe(204);
  });

  test("publishing gives a draft its slug and date, once", async () => {
    const author = await app.signUp();
    const tag = unique("tag");
    const draft = await author.draft({ title: "Worth the Wait", tagList: [tag] });
    expect((await author.get("/drafts")).body).toMatchObject({
      articles: [{ slug: draft.slug }],
      articlesCount: 1,
    });
    const older = await author.write({ title: "Worth the Wait" });
    expect((await app.guest.get("/tags")).body.tags).not.toContain(tag);

    const answers = await Promise.all([1, 2, 3].map(() => author.post(`/drafts/${draft.slug}/publish`)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 404, 404]);
    const { slug } = answers.find(({ status }) => status === 200).body.article;
    expect(slug).toStartWith("worth-the-wait-");
    expect((await app.guest.get("/articles?limit=2")).body.articles).toMatchObject([
      { slug },
      { slug: older.slug },
    ]);
    expect((await app.guest.get("/tags")).body.tags).toContain(tag);
    expect((await author.get("/drafts")).body.articlesCount).toBe(0);
    expect(await author.get(`/drafts/${slug}`)).toEqual(missing);
    expect(await author.post(`/drafts/${slug}/publish`)).toEqual(missing);
  });

  test("a draft stays its author's when another user takes their old name", async () => {
    const author = await app.signUp();
    const { slug } = await author.draft();
    await author.put("/user", { user: { username: unique("renamed") } });
    const namesake = await app.signUp(author.username);
    expect(await namesake.get(`/drafts/${slug}`)).toEqual(missing);
    expect((await author.get(`/drafts/${slug}`)).status).toBe(200);
  });

  test("the rules that a browser gets give the server's answers", async () => {
    const [author, other, moderator] = [await app.signUp(), await app.signUp(), await signUpModerator()];
    const draft = subject("Article", { ...(await author.draft()), published: false });
    const allowedTo = async (caller) => {
      const permission = permissionFromJSON((await caller.get("/permissions")).body);
      return ["read", "update", "publish", "delete", "favorite"].filter((action) =>
        permission.can(action, draft),
      );
    };
    expect(await Promise.all([app.guest, other, moderator, author].map(allowedTo))).toEqual([
      [],
      [],
      ["read", "delete"],
      ["read", "update", "publish", "delete"],
    ]);
  });
});
