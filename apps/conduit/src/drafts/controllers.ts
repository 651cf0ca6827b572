import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { articleLists } from "../articles/article-lists";
import { ArticleWriter } from "../articles/article-writer";
import { Articles } from "../articles/articles";
import {
  articleResponse,
  articlesResponse,
  byOffset,
  newArticle,
  page,
  slugParams,
} from "../articles/schemas";
import { forbidden, notFound } from "../errors/refusals";

const list = defineRoute({
  name: "api.drafts.list",
  method: "GET",
  path: "/drafts",
  description: "The user's drafts, newest first; for a moderator, everyone's",
  auth: true,
  queries: page,
  response: articlesResponse,
  paginate: byOffset,
});

@Route.http(list)
export class ListDrafts {
  constructor(private articles: Articles) {}

  async index(context: ContextOf<typeof list>) {
    return context.response.json(await this.articles.list({ ...context.queries, published: false }, context));
  }
}

const show = defineRoute({
  name: "api.drafts.show",
  method: "GET",
  path: "/drafts/:slug",
  description: "One draft",
  auth: true,
  params: slugParams,
  response: articleResponse,
});

@Route.http(show)
export class ShowDraft {
  constructor(private articles: Articles) {}

  async index(context: ContextOf<typeof show>) {
    const article = await this.articles.get(context.params.slug, context);
    if (article.published) throw notFound("article");
    return context.response.json({ article });
  }
}

const create = defineRoute({
  name: "api.drafts.create",
  method: "POST",
  path: "/drafts",
  description: "Saves a new article that only its author and moderators see",
  auth: true,
  payload: newArticle,
  response: articleResponse,
  invalidates: ["api.drafts.list"],
});

@Route.http(create)
export class CreateDraft {
  constructor(
    private articles: Articles,
    private writer: ArticleWriter,
  ) {}

  async index(context: ContextOf<typeof create>) {
    const slug = await this.writer.createDraft(context.user.id, context.payload.article);
    return context.response.json({ article: await this.articles.get(slug, context) }, 201);
  }
}

const publish = defineRoute({
  name: "api.drafts.publish",
  method: "POST",
  path: "/drafts/:slug/publish",
  description: "Publishes a draft, under a new slug made from its title",
  auth: true,
  params: slugParams,
  response: articleResponse,
  errors: { E_FORBIDDEN: 403 },
  invalidates: articleLists,
});

@Route.http(publish)
export class PublishDraft {
  constructor(
    private articles: Articles,
    private writer: ArticleWriter,
  ) {}

  async index(context: ContextOf<typeof publish>) {
    const draft = await this.articles.get(context.params.slug, context);
    if (draft.published) throw notFound("article");
    if (context.permission.cannot("publish", draft)) throw forbidden("article");
    const slug = await this.writer.publish(draft);
    return context.response.json({ article: await this.articles.get(slug, context) });
  }
}
