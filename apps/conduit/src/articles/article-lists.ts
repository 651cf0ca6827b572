/** The routes that list articles or their tags, which any change to an article makes stale. */
export const articleLists = [
  "api.articles.list",
  "api.articles.feed",
  "api.drafts.list",
  "api.tags.list",
] as const;
