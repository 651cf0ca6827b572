import { useTranslation } from "bannock/react";
import { createFormatter } from "bannock/translation";
import type { ReactNode } from "react";
import { useApiFavoritesCreate, useApiFavoritesDelete } from "../../api/hooks";
import { translator } from "../../translator";
import { useUser } from "../accounts/session";
import { navigate } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Button } from "../ui/button";
import { Icon } from "../ui/icon";
import { Alert } from "../ui/states";
import type { ArticleType } from "./use-article";

export function FavoriteButton({ article }: { article: Omit<ArticleType, "body"> }): ReactNode {
  const { t, locale } = useTranslation(translator);
  const user = useUser();
  const add = useApiFavoritesCreate();
  const remove = useApiFavoritesDelete();
  const toggle = article.favorited ? remove : add;
  return (
    <>
      <Button
        look="quiet"
        aria-pressed={article.favorited}
        busy={toggle.isPending}
        onClick={() => (user ? toggle.mutate({ params: { slug: article.slug } }) : navigate(paths.signIn()))}
      >
        <Icon name="heart" />
        <span className="unseen">{t("article.favorite")}</span>{" "}
        {createFormatter(locale).number(article.favoritesCount)}
      </Button>
      {toggle.error && <Alert error={toggle.error} />}
    </>
  );
}
