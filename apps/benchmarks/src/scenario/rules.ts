import type { UserType } from "./data";

type AddRuleType = (action: string, subject: string, condition?: Record<string, number | boolean>) => unknown;

/** The same ten rules for Bannock and for CASL. */
export function writeRules(ability: { can: AddRuleType; cannot: AddRuleType }, user: UserType): void {
  ability.can("read", "Article", { published: true });
  ability.can("read", "Article", { teamId: user.teamId });
  ability.can("create", "Article");
  ability.can("update", "Article", { authorId: user.id });
  ability.can("delete", "Article", { authorId: user.id });
  ability.can("read", "Comment");
  ability.can("delete", "Comment", { authorId: user.id });
  ability.can("update", "User", { id: user.id });
  ability.cannot("update", "Article", { locked: true });
  ability.cannot("delete", "Article", { published: true });
}
