import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { Articles } from "../articles/articles";
import { articleResource } from "../articles/resource";
import { articleResponse, slugParams } from "../articles/schemas";
import { Favorites } from "./favorites";

const routes = defineRoutes(
  {
    name: "api.favorites",
    path: "/articles/:slug/favorite",
    auth: true,
    params: slugParams,
    resource: articleResource,
    response: articleResponse,
  },
  {
    create: {
      method: "POST",
      path: "",
      description: "Adds a published article to the user's favorites",
      authorize: { action: "favorite", changes: false, at: "article" },
    },
    delete: {
      method: "DELETE",
      path: "",
      description: "Takes an article out of the user's favorites",
      authorize: { action: "read", changes: false, at: "article" },
    },
  },
);

@Route.controller(routes)
export class FavoriteController {
  constructor(
    private articles: Articles,
    private favorites: Favorites,
  ) {}

  async create(context: ContextOf<typeof routes.create>) {
    await this.favorites.add(context.record.id, context.user.id);
    return context.response.json({ article: await this.articles.get(context.record.slug, context) });
  }

  async delete(context: ContextOf<typeof routes.delete>) {
    await this.favorites.remove(context.record.id, context.user.id);
    return context.response.json({ article: await this.articles.get(context.record.slug, context) });
  }
}
