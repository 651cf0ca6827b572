import { expect, test } from "bun:test";
import { openApiProblems, thirdPartyClient } from "../../../scripts/testing/openapi";
import document from "../src/api/openapi.json";
import { content, PASSWORD, refusal } from "./support/api";
import { bannock } from "./support/bannock";
import { startConduit } from "./support/conduit";

test("the committed client is current; if not, run `bun bannock generate` in apps/conduit", async () => {
  const { exitCode, stderr } = await bannock("generate", "--check");
  expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: "" });
});

test("a third-party validator accepts the OpenAPI document", async () => {
  expect(await openApiProblems(document)).toEqual([]);
});

test("a client that a third party generates from the served document calls Conduit", async () => {
  await using app = await startConduit();
  const served = await (await fetch(`${app.url}/openapi.json`)).json();
  expect(served.paths).toEqual(document.paths);
  const { api } = await thirdPartyClient(served, app.url);

  const signedUp = await api.apiUsersCreate({
    user: { username: "ann", email: "ann@example.com", password: PASSWORD },
  });
  expect(signedUp.status).toBe(201);
  api.defaults.headers = { authorization: `Token ${signedUp.data.user.token}` };
  const { slug } = (
    await api.apiArticlesCreate({ article: content({ title: "Из OpenAPI", tagList: ["a & b"] }) })
  ).data.article;
  await api.apiArticlesUpdate(slug, { article: { description: "Changed" } });
  await api.apiFavoritesCreate(slug);
  expect((await api.apiArticlesList({ tag: "a & b", limit: 5 })).data).toMatchObject({
    articles: [{ slug, description: "Changed", favorited: true }],
    articlesCount: 1,
  });
  const { id } = (await api.apiCommentsCreate(slug, { comment: { body: "Hello" } })).data.comment;
  expect((await api.apiCommentsDelete(slug, id)).status).toBe(204);
  const { status, data } = await api.apiCommentsDelete(slug, id);
  expect({ status, body: data }).toEqual(refusal(404, "comment", "not found"));
});
