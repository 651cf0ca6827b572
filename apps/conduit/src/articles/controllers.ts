import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { forbidden } from "../errors/refusals";
import { lookup } from "../text";
import { articleLists } from "./article-lists";
import { ArticleWriter } from "./article-writer";
import { Articles } from "./articles";
import {
  articleChanges,
  articleResponse,
  articlesResponse,
  byOffset,
  newArticle,
  page,
  slugParams,
} from "./schemas";

const list = defineRoute({
  name: "api.articles.list",
  method: "GET",
  path: "/articles",
  description: "Published articles, newest first",
  auth: false,
  queries: page.merge({ "tag?": lookup, "author?": lookup, "favorited?": lookup }),
  response: articlesResponse,
  paginate: byOffset,
});

@Route.http(list)
export class ListArticles {
  constructor(private articles: Articles) {}

  async index(context: ContextOf<typeof list>) {
    return context.response.json(await this.articles.list({ ...context.queries, published: true }, context));
  }
}

const feed = defineRoute({
  name: "api.articles.feed",
  method: "GET",
  path: "/articles/feed",
  description: "Published articles by the authors that the user follows, newest first",
  auth: true,
  queries: page,
  response: articlesResponse,
  paginate: byOffset,
});

@Route.http(feed)
export class ShowFeed {
  constructor(private articles: Articles) {}

  async index(context: ContextOf<typeof feed>) {
    const filter = { ...context.queries, published: true, followerId: context.user.id };
    return context.response.json(await this.articles.list(filter, context));
  }
}

const show = defineRoute({
  name: "api.articles.show",
  method: "GET",
  path: "/articles/:slug",
  description: "One article",
  auth: false,
  params: slugParams,
  response: articleResponse,
});

@Route.http(show)
export class ShowArticle {
  constructor(private articles: Articles) {}

  async index(context: ContextOf<typeof show>) {
    return context.response.json({ article: await this.articles.get(context.params.slug, context) });
  }
}

const create = defineRoute({
  name: "api.articles.create",
  method: "POST",
  path: "/articles",
  description: "Publishes a new article",
  auth: true,
  payload: newArticle,
  response: articleResponse,
  invalidates: articleLists,
});

@Route.http(create)
export class CreateArticle {
  constructor(
    private articles: Articles,
    private writer: ArticleWriter,
  ) {}

  async index(context: ContextOf<typeof create>) {
    const slug = await this.writer.create(context.user.id, context.payload.article);
    return context.response.json({ article: await this.articles.get(slug, context) }, 201);
  }
}

const update = defineRoute({
  name: "api.articles.update",
  method: "PUT",
  path: "/articles/:slug",
  description: "Changes the fields that it is sent",
  auth: true,
  params: slugParams,
  payload: articleChanges,
  response: articleResponse,
  errors: { E_FORBIDDEN: 403 },
  invalidates: [...articleLists, "api.articles.show", "api.drafts.show"],
});

@Route.http(update)
export class UpdateArticle {
  constructor(
    private articles: Articles,
    private writer: ArticleWriter,
  ) {}

  async index(context: ContextOf<typeof update>) {
    const article = await this.articles.get(context.params.slug, context);
    if (context.permission.cannot("update", article)) throw forbidden("article");
    await this.writer.update(article, context.payload.article);
    return context.response.json({ article: await this.articles.get(article.slug, context) });
  }
}

const remove = defineRoute({
  name: "api.articles.delete",
  method: "DELETE",
  path: "/articles/:slug",
  description: "Deletes an article, with its comments",
  auth: true,
  params: slugParams,
  errors: { E_FORBIDDEN: 403 },
  invalidates: articleLists,
});

@Route.http(remove)
export class DeleteArticle {
  constructor(
    private articles: Articles,
    private writer: ArticleWriter,
  ) {}

  async index(context: ContextOf<typeof remove>) {
    const article = await this.articles.get(context.params.slug, context);
    if (context.permission.cannot("delete", article)) throw forbidden("article");
    await this.writer.delete(article);
    return context.response.noContent();
  }
}
