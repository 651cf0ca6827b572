import { type } from "bannock/validation";
import { profile } from "../profiles/schemas";
import { filledText, lookup, text } from "../text";

const MAX_PAGE_SIZE = 100;

export const slugParams = { slug: lookup };

/** A larger page is cut, not refused: `articlesCount` tells the caller that there is more. */
export const page = type({
  limit: type("number.integer >= 0")
    .pipe((limit) => Math.min(limit, MAX_PAGE_SIZE))
    .default(20),
  offset: "number.integer >= 0 = 0",
});

export const byOffset = { query: "offset", items: "articles", total: "articlesCount" };

const content = type({
  title: filledText(300),
  description: filledText(1000),
  body: filledText(100_000),
  "tagList?": text(64).array().atMostLength(30),
});

export type ContentType = typeof content.infer;

export const newArticle = type({ article: content });

export const articleChanges = type({ article: content.partial() });

const summary = type({
  slug: "string",
  title: "string",
  description: "string",
  tagList: "string[]",
  createdAt: "Date",
  updatedAt: "Date",
  favorited: "boolean",
  favoritesCount: "number.integer",
  author: profile,
});

export type SummaryType = typeof summary.infer;

export const articleResponse = type({ article: summary.merge({ body: "string" }) });

export const articlesResponse = type({ articles: summary.array(), articlesCount: "number.integer" });
