import type { ContextType } from "bannock/http";
import { notFound } from "../errors/refusals";
import { Articles, type ArticleType } from "./articles";

export type SlugContextType = ContextType<{ params: { slug: string }; payload: unknown }>;

export function findArticle(context: SlugContextType): Promise<ArticleType | undefined> {
  return context.resolve(Articles).find(context.params.slug, context);
}

/** For a route about something that belongs to the article in its path. */
export async function requireReadableArticle(context: SlugContextType): Promise<ArticleType> {
  const article = await findArticle(context);
  if (!article || context.permission.cannot("read", article)) throw notFound("article");
  return article;
}

export const articleResource = { subject: "Article", key: "slug", load: findArticle } as const;
