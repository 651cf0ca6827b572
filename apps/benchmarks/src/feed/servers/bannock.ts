import { createApp, createJwt } from "bannock/app";
import { connect } from "bannock/database";
import type { AnswerType } from "bannock/http";
import { columnsOf, toSql } from "bannock/permission/sql";
import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { announce } from "../../harness/child";
import { databaseUrl, type PostType, SECRET } from "../data";
import { Feed, FeedQuery, PostPermission } from "../with-bannock";

const sql = connect(databaseUrl);
const columns = await columnsOf(sql, "posts");

const feed = defineRoute({
  name: "api.posts.list",
  method: "GET",
  path: "/feed",
  auth: true,
  resource: { subject: "Post" },
  authorize: { action: "read", list: "items" },
  queries: FeedQuery,
  response: Feed,
});

@Route.http(feed)
class ListPosts {
  async index({ permission, queries, response }: ContextOf<typeof feed>): Promise<AnswerType> {
    const allowed = toSql(permission, "read", "Post", { sql, columns });
    const items = await sql<
      PostType[]
    >`select * from posts where ${allowed} order by id desc limit ${queries.limit}`;
    return response.json({ items });
  }
}

const app = createApp({
  controllers: [ListPosts],
  permission: PostPermission,
  authenticate: createJwt({ secret: SECRET }).authenticate,
});
announce((await app.listen({ port: 0, hostname: "127.0.0.1" })).port);
