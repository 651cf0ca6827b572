import { skipToken, useIsMutating } from "@tanstack/react-query";
import type { QueryResultType } from "bannock/react";
import type { ApiArticlesShowResponseType } from "../../api";
import { useApiArticlesShow, useApiDraftsShow } from "../../api/hooks";
import type { FailureType } from "../ui/failures";

export type ArticleType = ApiArticlesShowResponseType["article"];

/** RealWorld's article has no `published`, so a page knows it from its address. */
export type ArticleAddressType = { slug: string; published: boolean };

export function useArticle({
  slug,
  published,
}: ArticleAddressType): QueryResultType<ApiArticlesShowResponseType, FailureType> {
  const input = { params: { slug } };
  // Both take the article away from this address and then leave the page, so a refresh could only find a 404.
  const deleting = useIsMutating({ mutationKey: ["api", "articles", "delete"] });
  const publishing = useIsMutating({ mutationKey: ["api", "drafts", "publish"] });
  const options = { enabled: deleting + publishing === 0 };
  const article = useApiArticlesShow(published ? input : skipToken, options);
  const draft = useApiDraftsShow(published ? skipToken : input, options);
  return published ? article : draft;
}
