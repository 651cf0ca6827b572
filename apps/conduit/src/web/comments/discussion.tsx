import { subject } from "bannock/permission";
import { Can, useTranslation } from "bannock/react";
import { type ReactNode, useState } from "react";
import type { ApiCommentsListResponseType } from "../../api";
import { useApiCommentsCreate, useApiCommentsDelete, useApiCommentsList } from "../../api/hooks";
import { translator } from "../../translator";
import { Link } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Button } from "../ui/button";
import { Byline } from "../ui/byline";
import { Field, Form } from "../ui/form";
import { Icon } from "../ui/icon";
import { Alert, Loaded } from "../ui/states";
import { Readers } from "./readers";

type CommentType = ApiCommentsListResponseType["comments"][number];

function Comment({ slug, comment }: { slug: string; comment: CommentType }): ReactNode {
  const { t } = useTranslation(translator);
  const remove = useApiCommentsDelete();
  return (
    <li className="comment">
      <div className="actions spread">
        <Byline author={comment.author} time={comment.createdAt} />
        <Can action="delete" subject={subject("Comment", comment)}>
          <Button
            look="quiet"
            aria-label={t("comments.delete")}
            busy={remove.isPending}
            onClick={() => remove.mutate({ params: { slug, id: comment.id } })}
          >
            <Icon name="bin" />
          </Button>
        </Can>
      </div>
      <p>
        <bdi>{comment.body}</bdi>
      </p>
      {remove.error && <Alert error={remove.error} />}
    </li>
  );
}

function CommentForm({ slug }: { slug: string }): ReactNode {
  const { t } = useTranslation(translator);
  // As the field's key, it gives an empty field after each comment.
  const [lastId, setLastId] = useState(0);
  const post = useApiCommentsCreate({ onSuccess: ({ comment }) => setLastId(comment.id) });
  return (
    <Form<"body">
      error={post.error}
      onSubmit={(comment) => post.mutate({ params: { slug }, payload: { comment } })}
    >
      <Field key={lastId} name="body" label={t("comments.label")} rows={3} required />
      <div className="actions end">
        <Button type="submit" look="primary" busy={post.isPending}>
          {t("comments.post")}
        </Button>
      </div>
    </Form>
  );
}

export function Discussion({ slug }: { slug: string }): ReactNode {
  const { t } = useTranslation(translator);
  const query = useApiCommentsList({ params: { slug } });
  const count = query.data?.comments.length;
  const invitation = (
    <Link to={paths.signIn()} className="button">
      {t("comments.signIn")}
    </Link>
  );
  return (
    <section className="discussion">
      <div className="actions spread">
        <h2>{count ? t("comments.count", { count }) : t("comments.title")}</h2>
        <Readers slug={slug} />
      </div>
      <Loaded query={query}>
        {({ comments }) => (
          <div aria-live="polite">
            {comments.length === 0 && <p className="hint">{t("comments.empty")}</p>}
            <ol>
              {comments.map((comment) => (
                <Comment key={comment.id} slug={slug} comment={comment} />
              ))}
            </ol>
          </div>
        )}
      </Loaded>
      <Can action="create" subject="Comment" fallback={invitation}>
        <CommentForm slug={slug} />
      </Can>
    </section>
  );
}
