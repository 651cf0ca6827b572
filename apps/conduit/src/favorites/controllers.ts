import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { Articles } from "../articles/articles";
import { articleResponse, slugParams } from "../articles/schemas";
import { forbidden } from "../errors/refusals";
import { Favorites } from "./favorites";

const invalidates = ["api.articles.list", "api.articles.feed", "api.articles.show"] as const;

const create = defineRoute({
  name: "api.favorites.create",
  method: "POST",
  path: "/articles/:slug/favorite",
  description: "Adds a published article to the user's favorites",
  auth: true,
  params: slugParams,
  response: articleResponse,
  errors: { E_FORBIDDEN: 403 },
  invalidates,
});

@Route.http(create)
export class Favorite {
  constructor(
    private articles: Articles,
    private favorites: Favorites,
  ) {}

  async index(context: ContextOf<typeof create>) {
    const article = await this.articles.get(context.params.slug, context);
    if (context.permission.cannot("favorite", article)) throw forbidden("article");
    await this.favorites.add(article.id, context.user.id);
    return context.response.json({ article: await this.articles.get(article.slug, context) });
  }
}

const remove = defineRoute({
  name: "api.favorites.delete",
  method: "DELETE",
  path: "/articles/:slug/favorite",
  description: "Takes an article out of the user's favorites",
  auth: true,
  params: slugParams,
  response: articleResponse,
  invalidates,
});

@Route.http(remove)
export class Unfavorite {
  constructor(
    private articles: Articles,
    private favorites: Favorites,
  ) {}

  async index(context: ContextOf<typeof remove>) {
    const article = await this.articles.get(context.params.slug, context);
    await this.favorites.remove(article.id, context.user.id);
    return context.response.json({ article: await this.articles.get(article.slug, context) });
  }
}
