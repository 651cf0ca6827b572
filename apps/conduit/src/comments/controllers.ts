import { type ContextOf, defineRoute, Route } from "bannock/routing";
import type { ContextType } from "bannock/socket";
import { type } from "bannock/validation";
import { ConduitPermission } from "../access/conduit-permission";
import { Articles } from "../articles/articles";
import { slugParams } from "../articles/schemas";
import { forbidden } from "../errors/refusals";
import { announce } from "./announce";
import { Comments } from "./comments";
import { comment, commentEvent, newComment } from "./schemas";

const list = defineRoute({
  name: "api.comments.list",
  method: "GET",
  path: "/articles/:slug/comments",
  description: "An article's comments, oldest first",
  auth: false,
  params: slugParams,
  response: type({ comments: comment.array() }),
});

@Route.http(list)
export class ListComments {
  constructor(
    private articles: Articles,
    private comments: Comments,
  ) {}

  async index(context: ContextOf<typeof list>) {
    const article = await this.articles.get(context.params.slug, context);
    return context.response.json({ comments: await this.comments.list(article, context) });
  }
}

const create = defineRoute({
  name: "api.comments.create",
  method: "POST",
  path: "/articles/:slug/comments",
  description: "Adds a comment",
  auth: true,
  params: slugParams,
  payload: newComment,
  response: type({ comment }),
  invalidates: ["api.comments.list"],
});

@Route.http(create)
export class CreateComment {
  constructor(
    private articles: Articles,
    private comments: Comments,
  ) {}

  async index(context: ContextOf<typeof create>) {
    const article = await this.articles.get(context.params.slug, context);
    if (context.permission.cannot("create", "Comment")) throw forbidden("comment");
    const id = await this.comments.create(article, context.user.id, context.payload.comment.body);
    const created = await this.comments.get(article, id, context);
    await announce(context, article.slug, { kind: "created", comment: created });
    return context.response.json({ comment: created }, 201);
  }
}

const remove = defineRoute({
  name: "api.comments.delete",
  method: "DELETE",
  path: "/articles/:slug/comments/:id",
  description: "Deletes a comment",
  auth: true,
  params: { ...slugParams, id: type("number.integer") },
  errors: { E_FORBIDDEN: 403 },
  invalidates: ["api.comments.list"],
});

@Route.http(remove)
export class DeleteComment {
  constructor(
    private articles: Articles,
    private comments: Comments,
  ) {}

  async index(context: ContextOf<typeof remove>) {
    const article = await this.articles.get(context.params.slug, context);
    const found = await this.comments.get(article, context.params.id, context);
    if (context.permission.cannot("delete", found)) throw forbidden("comment");
    await this.comments.delete(found);
    await announce(context, article.slug, { kind: "deleted", id: found.id });
    return context.response.noContent();
  }
}

const watch = defineRoute({
  name: "api.comments.watch",
  path: "/articles/:slug/live",
  description: "An article's new and deleted comments, and who is reading it",
  permission: ConduitPermission,
  params: slugParams,
  event: commentEvent,
  history: 100,
  presence: { fields: ["username", "image"] },
});

@Route.socket(watch)
export class WatchComments {
  async open({ channel }: ContextType<typeof watch>): Promise<void> {
    await channel.subscribe();
  }

  /** Readers only listen: comments are written over HTTP. */
  index(): never {
    throw forbidden("comment");
  }
}
