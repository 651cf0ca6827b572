type AuthoredType = { author: { username: string } };
type ArticleType = AuthoredType & { published: boolean };

/** What rules may test. The author goes by name, since that is how the API shows one to the browser. */
export type ResourcesType = {
  Article: { record: ArticleType; actions: "create" | "read" | "update" | "publish" | "delete" | "favorite" };
  Comment: {
    record: AuthoredType & { article: ArticleType & { slug: string } };
    actions: "create" | "read" | "delete";
  };
};
