import { Elysia, t } from "elysia";
import { announce } from "../../harness/child";
import { otherPaths, securityHeaders, usersByToken, VARY } from "../../scenario/data";
import { languageOf, mayUpdate } from "../../scenario/with-peers";

// The id has no schema, in Elysia's favour: with one, Elysia 1.4.32 throws on the parameters of Bun 1.4.5.
const body = t.Object({
  title: t.String({ minLength: 1, maxLength: 200 }),
  body: t.String(),
  tags: t.Array(t.String()),
  published: t.Boolean(),
});
const query = t.Object({ page: t.Integer({ minimum: 1 }), sort: t.UnionEnum(["new", "top"]) });

const app = new Elysia().headers(securityHeaders);
for (const path of otherPaths) app.get(path, () => ({ path }));
app
  .get("/ping", () => ({ pong: true }))
  .get("/users/:id", ({ params, query }) => ({ id: Number(params.id), page: query.page, sort: query.sort }), {
    query,
  })
  .post("/echo", ({ body }) => body, { body })
  .put(
    "/articles/:id",
    ({ params, body, request, set, status }) => {
      const user = usersByToken.get(request.headers.get("authorization"));
      if (!user) return status(401);
      if (!mayUpdate(user, Number(params.id))) return status(403);
      const language = languageOf(request.headers.get("accept-language"));
      set.headers["content-language"] = language.code;
      set.headers.vary = VARY;
      return { id: Number(params.id), message: language.t("saved", { count: body.tags.length }) };
    },
    { body },
  )
  .listen({ port: 0, hostname: "127.0.0.1" }, (server) => announce(server.port));
