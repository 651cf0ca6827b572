import { type ContextOf, defineRoute, defineRoutes, Route } from "bannock/routing";
import type { ContextType } from "bannock/socket";
import { type } from "bannock/validation";
import { articleResource, requireReadableArticle } from "../articles/resource";
import { slugParams } from "../articles/schemas";
import { forbidden } from "../errors/refusals";
import { announce } from "./announce";
import { Comments } from "./comments";
import { comment, commentEvent, newComment } from "./schemas";

const routes = defineRoutes(
  {
    name: "api.comments",
    path: "/articles/:slug/comments",
    auth: true,
    params: { ...slugParams, id: type("number.integer") },
    resource: {
      subject: "Comment",
      load: async (context) =>
        context.resolve(Comments).find(await requireReadableArticle(context), context.params.id, context),
    },
  },
  {
    list: {
      method: "GET",
      path: "",
      description: "An article's comments, oldest first",
      auth: false,
      authorize: { action: "read", list: "comments" },
      live: { match: ({ article }, { params }) => article.slug === params.slug },
      response: type({ comments: comment.array() }),
    },
    create: {
      method: "POST",
      path: "",
      description: "Adds a comment",
      status: 201,
      authorize: {
        action: "create",
        build: async (context) => ({ article: await requireReadableArticle(context) }),
        changes: "comment",
        at: "comment",
      },
      payload: newComment,
      response: type({ comment }),
    },
    delete: {
      method: "DELETE",
      path: "/:id",
      description: "Deletes a comment",
      status: 204,
      authorize: { action: "delete", changes: false },
    },
  },
);

@Route.controller(routes)
export class CommentController {
  constructor(private comments: Comments) {}

  async list(context: ContextOf<typeof routes.list>) {
    const article = await requireReadableArticle(context);
    return context.response.json({ comments: await this.comments.list(article, context) });
  }

  async create(context: ContextOf<typeof routes.create>) {
    const { article } = context.record;
    const created = await this.comments.create(article, context.payload.comment.body, context);
    await announce(context, article.slug, { kind: "created", comment: created });
    return context.response.json({ comment: created });
  }

  async delete(context: ContextOf<typeof routes.delete>) {
    const { id, article } = context.record;
    await this.comments.delete(id);
    await announce(context, article.slug, { kind: "deleted", id });
    return context.response.noContent();
  }
}

const watch = defineRoute({
  name: "api.comments.watch",
  path: "/articles/:slug/live",
  description: "An article's new and deleted comments, and who is reading it",
  auth: false,
  params: slugParams,
  resource: articleResource,
  authorize: "read",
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
