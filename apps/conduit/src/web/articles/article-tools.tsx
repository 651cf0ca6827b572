import { subject } from "bannock/permission";
import { Can, useTranslation } from "bannock/react";
import { type ReactNode, useId, useRef } from "react";
import { useApiArticlesDelete, useApiDraftsPublish } from "../../api/hooks";
import { translator } from "../../translator";
import { Link, navigate } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Button } from "../ui/button";
import { Icon } from "../ui/icon";
import { Alert } from "../ui/states";
import type { ArticleAddressType, ArticleType } from "./use-article";

function PublishButton({ slug }: { slug: string }): ReactNode {
  const { t } = useTranslation(translator);
  const publish = useApiDraftsPublish({
    onSuccess: ({ article }) => navigate(paths.article(article.slug), { replace: true }),
  });
  return (
    <>
      <Button look="primary" busy={publish.isPending} onClick={() => publish.mutate({ params: { slug } })}>
        {t("editor.publish")}
      </Button>
      {publish.error && <Alert error={publish.error} />}
    </>
  );
}

function DeleteButton({ slug, published }: ArticleAddressType): ReactNode {
  const { t } = useTranslation(translator);
  const dialog = useRef<HTMLDialogElement>(null);
  const questionId = useId();
  const remove = useApiArticlesDelete({
    onSuccess: () => navigate(published ? "/" : "/drafts", { replace: true }),
  });
  return (
    <>
      <Button look="quiet" onClick={() => dialog.current?.showModal()}>
        <Icon name="bin" />
        {t("article.delete")}
      </Button>
      <dialog ref={dialog} aria-labelledby={questionId}>
        <p id={questionId}>{t("article.confirmDelete")}</p>
        {remove.error && <Alert error={remove.error} />}
        <div className="actions end">
          <Button onClick={() => dialog.current?.close()}>{t("form.cancel")}</Button>
          <Button look="danger" busy={remove.isPending} onClick={() => remove.mutate({ params: { slug } })}>
            {t("article.delete")}
          </Button>
        </div>
      </dialog>
    </>
  );
}

/** The server's own rules choose the buttons. */
export function ArticleTools({
  article,
  published,
}: {
  article: ArticleType;
  published: boolean;
}): ReactNode {
  const { t } = useTranslation(translator);
  const record = subject("Article", { ...article, published });
  return (
    <div className="actions">
      <Can action="update" subject={record}>
        <Link to={`${paths.article(article.slug, published)}/edit`} className="button quiet">
          <Icon name="pen" />
          {t("article.edit")}
        </Link>
      </Can>
      <Can action="delete" subject={record}>
        <DeleteButton slug={article.slug} published={published} />
      </Can>
      <Can action="publish" subject={record}>
        <PublishButton slug={article.slug} />
      </Can>
    </div>
  );
}
