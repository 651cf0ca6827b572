import { defaultRoles, ERole, Permission } from "bannock/permission";
import type { AccountType } from "../accounts/accounts";
import type { ResourcesType } from "./resources";

/** Every rule in Conduit. They filter the SQL, guard the routes and choose the browser's buttons. */
export class ConduitPermission extends Permission<ResourcesType> {
  override setUserPermissions(user: AccountType | null): this {
    if (!user) return this;
    const own = { "author.username": user.username };
    this.ability.can(["create", "read", "update", "delete"], "Article", own);
    this.ability.can("publish", "Article", { ...own, published: false });
    this.ability.can("favorite", "Article", { published: true });
    this.ability.can("read", "Comment", { "article.author.username": user.username });
    this.ability.can("create", "Comment");
    this.ability.can("delete", "Comment", own);
    if (defaultRoles.holds(user, ERole.MODERATOR)) {
      this.ability.can(["read", "delete"], ["Article", "Comment"]);
    }
    return this;
  }

  override allow(): this {
    this.ability.can("read", "Article", { published: true });
    this.ability.can("read", "Comment", { "article.published": true });
    return this;
  }
}
