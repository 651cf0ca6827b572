import { skipToken } from "@tanstack/react-query";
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
  const article = useApiArticlesShow(published ? input : skipToken);
  const draft = useApiDraftsShow(published ? skipToken : input);
  return published ? article : draft;
}
