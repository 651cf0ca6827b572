import { skipToken } from "@tanstack/react-query";
import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { useApiArticlesFeedInfinite, useApiArticlesListInfinite, useApiTagsList } from "../../api/hooks";
import { translator } from "../../translator";
import { useUser } from "../accounts/session";
import { Link } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Heading } from "../ui/heading";
import { ArticleList } from "./article-list";
import { TagList } from "./tag-list";

const TOPICS_SHOWN = 20;

function Topics(): ReactNode {
  const { t } = useTranslation(translator);
  const tags = useApiTagsList().data?.tags;
  if (!tags?.length) return null;
  return (
    <aside className="topics">
      <h2>{t("home.topics")}</h2>
      <TagList tags={tags.slice(0, TOPICS_SHOWN)} />
    </aside>
  );
}

export function HomePage({ tag, showsFeed = false }: { tag?: string; showsFeed?: boolean }): ReactNode {
  const { t } = useTranslation(translator);
  const user = useUser();
  const latest = useApiArticlesListInfinite(showsFeed ? skipToken : { queries: { tag } });
  const feed = useApiArticlesFeedInfinite(showsFeed ? {} : skipToken);
  return (
    <>
      <section className="hero">
        <div className="wide">
          <Heading>{t("home.title")}</Heading>
          <p>{t("home.lead")}</p>
          {!user && (
            <Link to="/sign-up?next=/write" className="button">
              {t("home.start")}
            </Link>
          )}
        </div>
      </section>
      <div className="columns wide">
        <section>
          <nav className="tabs" aria-label={t("list.label")}>
            <Link to="/" scroll={false}>
              {t("home.latest")}
            </Link>
            {user && (
              <Link to="/feed" scroll={false}>
                {t("home.feed")}
              </Link>
            )}
            {tag && (
              <Link to={paths.tag(tag)} scroll={false} dir="auto">
                #{tag}
              </Link>
            )}
          </nav>
          {showsFeed ? (
            <ArticleList query={feed} empty={<p>{t("home.emptyFeed")}</p>} />
          ) : (
            <ArticleList query={latest} />
          )}
        </section>
        <Topics />
      </div>
    </>
  );
}
