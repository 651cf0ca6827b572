import { useQueryClient } from "@tanstack/react-query";
import { type QueryResultType, useFetcher } from "bannock/react";
import { useEffect } from "react";
import type { ApiCommentsListResponseType, ApiCommentsWatchEventType } from "../../api";
import { apiCommentsListOptions, useApiCommentsList, useApiCommentsWatch } from "../../api/hooks";
import type { FailureType } from "../ui/failures";

export type CommentType = ApiCommentsListResponseType["comments"][number];
export type ChannelType = ReturnType<typeof useApiCommentsWatch>;

/** The list may hold the change already, if it was loaded after the event was sent. */
function applied(comments: CommentType[], event: ApiCommentsWatchEventType): CommentType[] {
  if (event.kind === "deleted") return comments.filter(({ id }) => id !== event.id);
  if (comments.some(({ id }) => id === event.comment.id)) return comments;
  return [...comments, { ...event.comment, author: { ...event.comment.author, following: false } }];
}

/** An article's comments, kept current by its channel. */
export function useLiveComments(slug: string): {
  query: QueryResultType<ApiCommentsListResponseType, FailureType>;
  channel: ChannelType;
} {
  const queryClient = useQueryClient();
  const input = { params: { slug } };
  const { queryKey } = apiCommentsListOptions(useFetcher(), input);
  const query = useApiCommentsList(input);
  const { refetch } = query;

  const channel = useApiCommentsWatch(input.params, {
    onEvent(event) {
      queryClient.setQueryData(queryKey, (data) => data && { comments: applied(data.comments, event) });
      // An answer that is on its way may be older than this event.
      if (queryClient.isFetching({ queryKey })) refetch();
    },
    onResync: refetch,
  });

  // Covers what was written between the first load and the subscription.
  const isCurrent = channel.status === "open" && query.isFetched;
  useEffect(() => {
    if (isCurrent) refetch();
  }, [isCurrent, refetch]);

  return { query, channel };
}
