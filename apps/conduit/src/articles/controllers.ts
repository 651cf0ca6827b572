import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { lookup } from "../text";
import { ArticleWriter } from "./article-writer";
import { Articles } from "./articles";
import { articleResource } from "./resource";
import {
  articleChanges,
  articleResponse,
  articlesResponse,
  byOffset,
  newArticle,
  page,
  slugParams,
} from "./schemas";

// Tags are no records of their own, so a write that may change them names their route.
const invalidates = ["api.tags.list"] as const;

const routes = defineRoutes(
  { name: "api.articles", path: "/articles", auth: true, params: slugParams, resource: articleResource },
  {
    list: {
      method: "GET",
      path: "",
      description: "Published articles, newest first",
      auth: false,
      authorize: { action: "read", list: "articles" },
      live: { match: (article) => article.published },
      queries: page.merge({ "tag?": lookup, "author?": lookup, "favorited?": lookup }),
      response: articlesResponse,
      paginate: byOffset,
    },
    feed: {
      method: "GET",
      path: "/feed",
      description: "Published articles by the authors that the user follows, newest first",
      authorize: { action: "read", list: "articles" },
      live: { match: (article) => article.published },
      queries: page,
      response: articlesResponse,
      paginate: byOffset,
    },
    show: {
      method: "GET",
      path: "/:slug",
      description: "One article",
      auth: false,
      authorize: { action: "read", at: "article" },
      response: articleResponse,
    },
    create: {
      method: "POST",
      path: "",
      description: "Publishes a new article",
      status: 201,
      authorize: {
        action: "create",
        build: ({ user }) => ({ author: { username: user.username }, published: true }),
        changes: "article",
        at: "article",
      },
      payload: newArticle,
      response: articleResponse,
      invalidates,
    },
    update: {
      method: "PUT",
      path: "/:slug",
      description: "Changes the fields that it is sent",
      authorize: { action: "update", changes: "article", at: "article" },
      payload: articleChanges,
      response: articleResponse,
      invalidates,
    },
    delete: {
      method: "DELETE",
      path: "/:slug",
      description: "Deletes an article, with its comments",
      status: 204,
      authorize: { action: "delete", changes: false },
      invalidates,
    },
  },
);

@Route.controller(routes)
export class ArticleController {
  constructor(
    private articles: Articles,
    private writer: ArticleWriter,
  ) {}

  async list(context: ContextOf<typeof routes.list>) {
    return context.response.json(await this.articles.list({ ...context.queries, published: true }, context));
  }

  async feed(context: ContextOf<typeof routes.feed>) {
    const filter = { ...context.queries, published: true, followerId: context.user.id };
    return context.response.json(await this.articles.list(filter, context));
  }

  show({ record, response }: ContextOf<typeof routes.show>) {
    return response.json({ article: record });
  }

  async create(context: ContextOf<typeof routes.create>) {
    const slug = await this.writer.create(context.user.id, context.payload.article);
    return context.response.json({ article: await this.articles.get(slug, context) });
  }

  async update(context: ContextOf<typeof routes.update>) {
    await this.writer.update(context.record, context.payload.article);
    return context.response.json({ article: await this.articles.get(context.record.slug, context) });
  }

  async delete({ record, response }: ContextOf<typeof routes.delete>) {
    await this.writer.delete(record);
    return response.noContent();
  }
}
