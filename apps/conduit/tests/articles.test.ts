import { expect, test } from "bun:test";
import { content, refusal, unique } from "./support/api";
import { onEachDatabase } from "./support/databases";

const isoTime = () => expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);
const profileOf = ({ username }, following = false) => ({ username, bio: null, image: null, following });
const slugsIn = ({ body }) => body.articles.map(({ slug }) => slug);

onEachDatabase("articles", (app) => {
  test("an article has exactly its keys, and in a list no body", async () => {
    const me = await app.signUp();
    const article = await me.write({
      title: "How to Train Your Dragon!",
      tagList: ["training", "dragons", " dragons ", "", "Zoo"],
    });
    expect(article).toEqual({
      slug: "how-to-train-your-dragon",
      title: "How to Train Your Dragon!",
      description: "About it",
      body: "All of it",
      tagList: ["Zoo", "dragons", "training"],
      createdAt: isoTime(),
      updatedAt: article.createdAt,
      favorited: false,
      favoritesCount: 0,
      author: profileOf(me),
    });
    expect(await app.guest.get(`/articles/${article.slug}`)).toEqual({ status: 200, body: { article } });
    const { body: _, ...summary } = article;
    expect((await app.guest.get(`/articles?author=${me.username}`)).body).toEqual({
      articles: [summary],
      articlesCount: 1,
    });
    expect((await me.write()).tagList).toEqual([]);
  });

  test("blank and wrong fields are named", async () => {
    const me = await app.signUp();
    const { slug } = await me.write();
    for (const field of ["title", "description", "body"]) {
      const blank = refusal(422, field, "can't be blank");
      for (const value of ["", " \n", undefined]) {
        expect(await me.post("/articles", { article: content({ [field]: value }) })).toEqual(blank);
      }
      expect(await me.put(`/articles/${slug}`, { article: { [field]: "" } })).toEqual(blank);
      for (const value of [null, 7, "nul\0", "half \ud83d", "x".repeat(100_001)]) {
        expect(await me.put(`/articles/${slug}`, { article: { [field]: value } })).toEqual(
          refusal(422, field, "is invalid"),
        );
      }
    }
    for (const tagList of [null, "one", [7], ["nul\0"], ["x".repeat(65)], Array(31).fill("x")]) {
      expect(await me.put(`/articles/${slug}`, { article: { tagList } })).toEqual(
        refusal(422, "tagList", "is invalid"),
      );
    }
  });

  test("any title gets a slug of its own that leads back to it", async () => {
    const me = await app.signUp();
    const titles = [
      "feed",
      "Привет, мир",
      "日本語",
      "!!!",
      "..",
      "a/b?c#d%",
      "ﷺ".repeat(300),
      ...Array(10).fill("Same"),
    ];
    const articles = await Promise.all(titles.map((title) => me.write({ title })));
    expect(new Set(articles.map(({ slug }) => slug)).size).toBe(titles.length);
    expect(articles[1].slug).toBe("привет-мир");
    for (const article of articles) {
      expect((await me.get(`/articles/${article.slug}`)).body).toEqual({ article });
    }
  });

  test("an update changes only what it sends, and the time of the change", async () => {
    const me = await app.signUp();
    let article = await me.write({ tagList: ["b", "a"] });
    for (const changes of [{ body: "New" }, { title: "Renamed" }, { tagList: ["a", "c"] }, { tagList: [] }]) {
      const { status, body } = await me.put(`/articles/${article.slug}`, { article: changes });
      expect({ status, body }).toEqual({
        status: 200,
        body: { article: { ...article, ...changes, updatedAt: isoTime() } },
      });
      expect(body.article.updatedAt > article.updatedAt).toBe(true);
      expect((await me.get(`/articles/${article.slug}`)).body).toEqual(body);
      article = body.article;
    }
  });

  test("simultaneous changes of the tags leave one whole list", async () => {
    const me = await app.signUp();
    const { slug } = await me.write();
    const answers = await Promise.all(
      ["a", "b", "c", "d", "e"].map((own) =>
        me.put(`/articles/${slug}`, { article: { tagList: [own, "shared"] } }),
      ),
    );
    expect(answers.map(({ status }) => status)).toEqual(Array(5).fill(200));
    expect((await me.get(`/articles/${slug}`)).body.article.tagList).toEqual([expect.any(String), "shared"]);
  });

  test("only its author changes or deletes an article; then every route misses it", async () => {
    const [me, other] = [await app.signUp(), await app.signUp()];
    const article = await me.write();
    const path = `/articles/${article.slug}`;
    expect(await other.put(path, { article: { body: "Mine" } })).toEqual(
      refusal(403, "article", "forbidden"),
    );
    expect(await other.delete(path)).toEqual(refusal(403, "article", "forbidden"));
    expect((await me.get(path)).body).toEqual({ article });

    await other.post(`${path}/favorite`);
    const { id } = await other.comment(article.slug);
    expect(await me.delete(path)).toEqual({ status: 204, body: null });
    const answers = await Promise.all([
      me.get(path),
      me.put(path, { article: { body: "Again" } }),
      me.delete(path),
      me.post(`${path}/favorite`),
      me.delete(`${path}/favorite`),
      me.get(`${path}/comments`),
      me.post(`${path}/comments`, { comment: { body: "Hello?" } }),
      other.delete(`${path}/comments/${id}`),
    ]);
    expect(answers).toEqual(Array(8).fill(refusal(404, "article", "not found")));
  });

  test("writes that race with a delete succeed or miss, and never fail", async () => {
    const me = await app.signUp();
    for (let round = 0; round < 10; round++) {
      const path = `/articles/${(await me.write()).slug}`;
      const answers = await Promise.all([
        me.post(`${path}/favorite`),
        me.post(`${path}/comments`, { comment: { body: "Just in time" } }),
        me.put(path, { article: { tagList: ["late"] } }),
        me.delete(path),
      ]);
      for (const { status } of answers) expect([200, 201, 204, 404]).toContain(status);
    }
  });

  test("a favorite counts once for each user", async () => {
    const [me, fan] = [await app.signUp(), await app.signUp()];
    const article = await me.write();
    const path = `/articles/${article.slug}/favorite`;
    const state = (favorited, favoritesCount) => ({
      status: 200,
      body: { article: { ...article, favorited, favoritesCount } },
    });
    expect(await Promise.all([fan.post(path), fan.post(path), fan.post(path)])).toEqual(
      Array(3).fill(state(true, 1)),
    );
    expect(await me.get(`/articles/${article.slug}`)).toEqual(state(false, 1));
    expect(slugsIn(await app.guest.get(`/articles?favorited=${fan.username}`))).toEqual([article.slug]);
    expect(await me.post(path)).toEqual(state(true, 2));
    expect(await fan.delete(path)).toEqual(state(false, 1));
    expect(await fan.delete(path)).toEqual(state(false, 1));
    expect(slugsIn(await app.guest.get(`/articles?favorited=${fan.username}`))).toEqual([]);
  });

  test("lists and the feed are newest first and paged, and the count ignores paging", async () => {
    const [author, me] = [await app.signUp(), await app.signUp()];
    const tag = unique("tag");
    const newestFirst = [];
    for (let index = 0; index < 22; index++) {
      newestFirst.unshift((await author.write({ tagList: index < 3 ? [tag, "other"] : [] })).slug);
    }
    const own = await me.write({ tagList: [tag] });
    expect((await me.get("/articles/feed")).body).toEqual({ articles: [], articlesCount: 0 });
    await me.post(`/profiles/${author.username}/follow`);

    for (const list of [`/articles?author=${author.username}&`, "/articles/feed?"]) {
      for (const [query, from, to] of [
        ["", 0, 20],
        ["limit=2&offset=1", 1, 3],
        ["offset=20", 20, 22],
        ["limit=0", 0, 0],
        ["limit=9999", 0, 22],
        ["offset=9007199254740991", 0, 0],
      ]) {
        const answer = await me.get(`${list}${query}`);
        expect([slugsIn(answer), answer.body.articlesCount]).toEqual([newestFirst.slice(from, to), 22]);
      }
      expect((await me.get(list)).body.articles[0].author).toEqual(profileOf(author, true));
    }
    expect(slugsIn(await me.get(`/articles?tag=${tag}`))).toEqual([own.slug, ...newestFirst.slice(-3)]);
    expect(slugsIn(await me.get(`/articles?tag=${tag}&author=${me.username}`))).toEqual([own.slug]);
    expect(slugsIn(await me.get("/articles?tag=&limit=1"))).toEqual([own.slug]);
    for (const filter of ["tag", "author", "favorited"]) {
      expect((await me.get(`/articles?${filter}=' or 1=1 --`)).body).toEqual({
        articles: [],
        articlesCount: 0,
      });
    }
  });

  test("a page holds at most 100 articles", async () => {
    const me = await app.signUp();
    await Promise.all(Array.from({ length: 101 }, () => me.write()));
    const { body } = await me.get(`/articles?author=${me.username}&limit=101`);
    expect([body.articles.length, body.articlesCount]).toEqual([100, 101]);
  });

  test("an odd address or body is refused in RealWorld's format", async () => {
    for (const query of [
      "limit=-1",
      "limit=1.5",
      "limit=ten",
      "offset=99999999999999999999",
      "offset=1e300",
      "tag=%00",
    ]) {
      expect(await app.guest.get(`/articles?${query}`)).toEqual(
        refusal(422, query.split("=")[0], "is invalid"),
      );
    }
    expect(await app.guest.get("/articles/a%00b")).toEqual(refusal(422, "slug", "is invalid"));
    expect(await app.guest.get("/profiles/a%00b")).toEqual(refusal(422, "username", "is invalid"));
    expect(await app.guest.get("/nowhere")).toEqual(refusal(404, "request", "No route has this path."));
    expect(await app.guest.post("/users", 7)).toEqual(refusal(422, "request", "is invalid"));
    const broken = await fetch(`${app.url}/api/users`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: "{",
    });
    expect({ status: broken.status, body: await broken.json() }).toEqual(
      refusal(400, "request", "The body is not valid JSON."),
    );
  });

  test("the cached tags follow every change at once", async () => {
    const me = await app.signUp();
    const [first, second] = [unique("first"), unique("second")];
    const listed = async () =>
      (await app.guest.get("/tags")).body.tags.filter((tag) => tag === first || tag === second);
    expect(await listed()).toEqual([]);
    const { slug } = await me.write({ tagList: [first] });
    expect(await listed()).toEqual([first]);
    await me.put(`/articles/${slug}`, { article: { tagList: [second] } });
    expect(await listed()).toEqual([second]);
    await me.delete(`/articles/${slug}`);
    expect(await listed()).toEqual([]);
  });

  test("comments are listed oldest first, and only their author deletes them", async () => {
    const [me, other] = [await app.signUp(), await app.signUp()];
    const [{ slug }, elsewhere] = [await me.write(), await me.write()];
    const path = `/articles/${slug}/comments`;
    const [first, second] = [await other.comment(slug, "First"), await me.comment(slug, "Second")];
    expect(first).toEqual({
      id: expect.any(Number),
      createdAt: isoTime(),
      updatedAt: first.createdAt,
      body: "First",
      author: profileOf(other),
    });
    expect(await app.guest.get(path)).toEqual({ status: 200, body: { comments: [first, second] } });
    expect(await me.post(path, { comment: { body: "" } })).toEqual(refusal(422, "body", "can't be blank"));

    expect(await me.delete(`${path}/${first.id}`)).toEqual(refusal(403, "comment", "forbidden"));
    const missing = refusal(404, "comment", "not found");
    expect(await other.delete(`/articles/${elsewhere.slug}/comments/${first.id}`)).toEqual(missing);
    for (const id of [99_999, -1, Number.MAX_SAFE_INTEGER]) {
      expect(await me.delete(`${path}/${id}`)).toEqual(missing);
    }
    expect(await me.delete(`${path}/first`)).toEqual(refusal(422, "id", "is invalid"));
    expect(await other.delete(`${path}/${first.id}`)).toEqual({ status: 204, body: null });
    expect((await me.get(path)).body).toEqual({ comments: [second] });
  });
});
