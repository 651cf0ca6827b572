import type { ContextType } from "bannock/http";
import { Permission, subject } from "bannock/permission";
import { createTranslator } from "bannock/translation";
import { articles, catalogues, type UserType } from "./data";
import { writeRules } from "./rules";

export const translator = createTranslator({ defaultLocale: "en", sources: catalogues });

export class ArticlePermission extends Permission {
  override setUserPermissions(user: UserType): this {
    writeRules(this.ability, user);
    return this;
  }

  check({ params }: ContextType<{ params: { id: number } }>): boolean {
    const article = articles.get(params.id);
    return article !== undefined && this.can("update", subject("Article", article));
  }
}
