type AuthoredType = { author: { username: string } };

/** What rules may test. The author goes by name, since that is how the API shows one to the browser. */
export type ResourcesType = {
  Article: {
    record: AuthoredType & { published: boolean };
    actions: "read" | "update" | "publish" | "delete" | "favorite";
  };
  Comment: { record: AuthoredType; actions: "create" | "delete" };
};
