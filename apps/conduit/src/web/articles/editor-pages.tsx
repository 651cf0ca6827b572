import { subject } from "bannock/permission";
import { Can, useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import type { ApiArticlesCreatePayloadType } from "../../api";
import { useApiArticlesCreate, useApiArticlesUpdate, useApiDraftsCreate } from "../../api/hooks";
import { translator } from "../../translator";
import { Link, navigate, Redirect } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Button } from "../ui/button";
import type { FailureType } from "../ui/failures";
import { Field, Form } from "../ui/form";
import { Heading } from "../ui/heading";
import { Loaded, Loading } from "../ui/states";
import { type ArticleAddressType, type ArticleType, useArticle } from "./use-article";

type EditorPropsType = {
  article?: ArticleType;
  error: FailureType | null;
  onSubmit(payload: ApiArticlesCreatePayloadType, intent: string | undefined): void;
  /** The buttons. */
  children: ReactNode;
};

function Editor({ article, error, onSubmit, children }: EditorPropsType): ReactNode {
  const { t } = useTranslation(translator);
  return (
    <section className="page narrow editor">
      <Heading>{t(article ? "editor.edit" : "editor.new")}</Heading>
      <Form<"title" | "description" | "body" | "tagList">
        error={error}
        onSubmit={(values, intent) =>
          onSubmit({ article: { ...values, tagList: values.tagList.split(/[,،]/) } }, intent)
        }
      >
        <Field
          name="title"
          label={t("editor.title")}
          defaultValue={article?.title}
          autoComplete="off"
          required
        />
        <Field
          name="description"
          label={t("editor.description")}
          defaultValue={article?.description}
          autoComplete="off"
          required
        />
        <Field
          name="body"
          label={t("editor.body")}
          hint={t("editor.bodyHint")}
          defaultValue={article?.body}
          rows={10}
          required
        />
        <Field
          name="tagList"
          label={t("editor.tags")}
          hint={t("editor.tagsHint")}
          defaultValue={article?.tagList.join(", ")}
          autoCapitalize="none"
        />
        <div className="actions end">{children}</div>
      </Form>
    </section>
  );
}

export function NewArticlePage(): ReactNode {
  const { t } = useTranslation(translator);
  const save = useApiDraftsCreate({
    onSuccess: ({ article }) => navigate(paths.article(article.slug, false)),
  });
  const publish = useApiArticlesCreate({ onSuccess: ({ article }) => navigate(paths.article(article.slug)) });
  const { error, isPending } = publish.submittedAt > save.submittedAt ? publish : save;
  return (
    <Editor
      error={error}
      onSubmit={(payload, intent) => (intent === "publish" ? publish : save).mutate({ payload })}
    >
      {/* Enter presses the first button, and must not publish. */}
      <Button type="submit" busy={isPending}>
        {t("editor.saveDraft")}
      </Button>
      <Button type="submit" look="primary" value="publish" busy={isPending}>
        {t("editor.publish")}
      </Button>
    </Editor>
  );
}

export function EditArticlePage({ slug, published }: ArticleAddressType): ReactNode {
  const { t } = useTranslation(translator);
  const query = useArticle({ slug, published });
  const back = paths.article(slug, published);
  const update = useApiArticlesUpdate({ onSuccess: () => navigate(back) });
  // The fields take their values once, so a cached copy could undo a newer change.
  if (!query.isFetchedAfterMount) return <Loading />;
  return (
    <Loaded query={query}>
      {({ article }) => (
        <Can
          action="update"
          subject={subject("Article", { ...article, published })}
          fallback={<Redirect to={back} />}
        >
          <Editor
            article={article}
            error={update.error}
            onSubmit={(payload) => update.mutate({ params: { slug }, payload })}
          >
            <Link to={back} className="button">
              {t("form.cancel")}
            </Link>
            <Button type="submit" look="primary" busy={update.isPending}>
              {t("form.save")}
            </Button>
          </Editor>
        </Can>
      )}
    </Loaded>
  );
}
