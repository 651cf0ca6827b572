import { Permission } from "bannock/permission";
import { type } from "bannock/validation";
import type { ReaderType } from "./data";

// What both Bannock programs share. It uses nothing that the first release lacks.

export class PostPermission extends Permission {
  override setUserPermissions(user: ReaderType): this {
    this.ability.can("read", "Post", { org: user.org, state: "open" });
    this.ability.can("read", "Post", { author: user.id });
    this.ability.cannot("read", "Post", { state: "removed" });
    return this;
  }
}

export const FeedQuery = type({ limit: "1 <= number.integer <= 100" });

const Post = type({
  id: "number",
  org: "number",
  author: "number",
  state: "string",
  title: "string",
  likes: "number",
});

export const Feed = type({ items: Post.array() });
