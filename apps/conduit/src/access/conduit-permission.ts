import type { ContextType } from "bannock/http";
import { defaultRoles, ERole, Permission } from "bannock/permission";
import type { AccountType } from "../accounts/accounts";
import { Articles } from "../articles/articles";
import type { ResourcesType } from "./resources";

/** Every rule in Conduit. They filter the SQL, guard the routes and choose the browser's buttons. */
export class ConduitPermission extends Permission<ResourcesType> {
  override setUserPermissions(user: AccountType | null): this {
    if (!user) return this;
    const own = { "author.username": user.username };
    this.ability.can(["read", "update", "delete"], "Article", own);
    this.ability.can("publish", "Article", { ...own, published: false });
    this.ability.can("favorite", "Article", { published: true });
    this.ability.can("create", "Comment");
    this.ability.can("delete", "Comment", own);
    if (defaultRoles.holds(user, ERole.MODERATOR)) {
      this.ability.can(["read", "delete"], "Article");
      this.ability.can("delete", "Comment");
    }
    return this;
  }

  override allow(): this {
    this.ability.can("read", "Article", { published: true });
    return this;
  }

  /** Guards a route that loads nothing itself: the article in its path must be one that the user may read. */
  async check(context: ContextType): Promise<boolean> {
    await context.resolve(Articles).get(String(context.params.slug), context);
    return true;
  }
}
