import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { Broadcaster } from "bannock/socket";
import { ArticleWriter } from "../articles/article-writer";
import { Articles, type ArticleType } from "../articles/articles";
import { articleResource, findArticle, type SlugContextType } from "../articles/resource";
import {
  articleResponse,
  articlesResponse,
  byOffset,
  newArticle,
  page,
  slugParams,
} from "../articles/schemas";

async function findDraft(context: SlugContextType): Promise<ArticleType | undefined> {
  const article = await findArticle(context);
  return article?.published ? undefined : article;
}

const routes = defineRoutes(
  {
    name: "api.drafts",
    path: "/drafts",
    auth: true,
    params: slugParams,
    resource: { ...articleResource, load: findDraft },
    response: articleResponse,
  },
  {
    list: {
      method: "GET",
      path: "",
      description: "The user's drafts, newest first; for a moderator, everyone's",
      authorize: { action: "read", list: "articles" },
      live: { match: (article) => !article.published },
      queries: page,
      response: articlesResponse,
      paginate: byOffset,
    },
    show: {
      method: "GET",
      path: "/:slug",
      description: "One draft",
      authorize: { action: "read", at: "article" },
    },
    create: {
      method: "POST",
      path: "",
      description: "Saves a new article that only its author and moderators see",
      status: 201,
      authorize: {
        action: "create",
        build: ({ user }) => ({ author: { username: user.username }, published: false }),
        changes: "article",
        at: "article",
      },
      payload: newArticle,
    },
    publish: {
      method: "POST",
      path: "/:slug/publish",
      description: "Publishes a draft, under a new slug made from its title",
      authorize: { action: "publish", changes: false, at: "article" },
      invalidates: ["api.tags.list"],
    },
  },
);

@Route.controller(routes)
export class DraftController {
  constructor(
    private articles: Articles,
    private writer: ArticleWriter,
    private broadcaster: Broadcaster,
  ) {}

  async list(context: ContextOf<typeof routes.list>) {
    return context.response.json(await this.articles.list({ ...context.queries, published: false }, context));
  }

  show({ record, response }: ContextOf<typeof routes.show>) {
    return response.json({ article: record });
  }

  async create(context: ContextOf<typeof routes.create>) {
    const slug = await this.writer.createDraft(context.user.id, context.payload.article);
    return context.response.json({ article: await this.articles.get(slug, context) });
  }

  async publish(context: ContextOf<typeof routes.publish>) {
    const slug = await this.writer.publish(context.record);
    const article = await this.articles.get(slug, context);
    // `load` no longer finds it under its new slug, so the kit cannot see that everyone may now read it.
    await this.broadcaster.changed(article);
    return context.response.json({ article });
  }
}
