import { type } from "bannock/validation";
import { profile } from "../profiles/schemas";
import { filledText } from "../text";

export const newComment = type({ comment: { body: filledText(10_000) } });

export const comment = type({
  id: "number.integer",
  createdAt: "Date",
  updatedAt: "Date",
  body: "string",
  author: profile,
});

export type CommentType = typeof comment.infer;

/** One event goes to all readers, so it cannot say whether each of them follows the author. */
export const commentEvent = type({
  kind: "'created'",
  comment: comment.merge({ author: profile.omit("following") }),
}).or({ kind: "'deleted'", id: "number.integer" });
