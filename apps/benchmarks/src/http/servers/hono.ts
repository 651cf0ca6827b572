import { sValidator } from "@hono/standard-validator";
import { type Context, Hono } from "hono";
import { announce } from "../../harness/child";
import { otherPaths, securityHeaders, usersByToken, VARY } from "../../scenario/data";
import { languageOf, mayUpdate } from "../../scenario/with-peers";
import { articleBody, idParams, pageQuery } from "../../scenario/zod-schemas";

function orRefuse(result: { success: boolean }, c: Context): Response | undefined {
  return result.success ? undefined : c.body(null, 422);
}

const params = sValidator("param", idParams, orRefuse);
const body = sValidator("json", articleBody, orRefuse);

// The headers go with each answer: a middleware for them would cost Hono its single-handler fast path.
const app = new Hono();
for (const path of otherPaths) app.get(path, (c) => c.json({ path }, 200, securityHeaders));
app.get("/ping", (c) => c.json({ pong: true }, 200, securityHeaders));
app.get("/users/:id", params, sValidator("query", pageQuery, orRefuse), (c) => {
  const { page, sort } = c.req.valid("query");
  return c.json({ id: c.req.valid("param").id, page, sort }, 200, securityHeaders);
});
app.post("/echo", body, (c) => c.json(c.req.valid("json"), 200, securityHeaders));
app.put("/articles/:id", params, body, (c) => {
  const user = usersByToken.get(c.req.header("authorization"));
  if (!user) return c.body(null, 401);
  const { id } = c.req.valid("param");
  if (!mayUpdate(user, id)) return c.body(null, 403);
  const { code, t } = languageOf(c.req.header("accept-language"));
  const message = t("saved", { count: c.req.valid("json").tags.length });
  return c.json({ id, message }, 200, { ...securityHeaders, "content-language": code, vary: VARY });
});

announce(Bun.serve({ port: 0, hostname: "127.0.0.1", fetch: app.fetch }).port);
