import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { translator } from "../../translator";
import { Discussion } from "../comments/discussion";
import { FollowButton } from "../profiles/follow-button";
import { Byline } from "../ui/byline";
import { Heading } from "../ui/heading";
import { Loaded } from "../ui/states";
import { ArticleTools } from "./article-tools";
import { FavoriteButton } from "./favorite-button";
import { TagList } from "./tag-list";
import { type ArticleAddressType, useArticle } from "./use-article";

const WORDS_A_MINUTE = 200;

function minutesToRead(body: string): number {
  return Math.ceil(body.split(/\s+/).length / WORDS_A_MINUTE);
}

export function ArticlePage({ slug, published }: ArticleAddressType): ReactNode {
  const { t } = useTranslation(translator);
  const query = useArticle({ slug, published });
  return (
    <Loaded query={query}>
      {({ article }) => (
        <div className="page narrow">
          <article className="story">
            {!published && (
              <p className="draft-note">
                <span className="badge">{t("drafts.badge")}</span> {t("drafts.lead")}
              </p>
            )}
            <Heading>{article.title}</Heading>
            <p className="lead" dir="auto">
              {article.description}
            </p>
            <Byline
              author={article.author}
              time={article.createdAt}
              note={t("article.minutes", { count: minutesToRead(article.body) })}
            />
            <div className="toolbar actions spread">
              <div className="actions">
                {published && <FavoriteButton article={article} />}
                <FollowButton profile={article.author} />
              </div>
              <ArticleTools article={article} published={published} />
            </div>
            <div className="prose" dir="auto">
              {article.body}
            </div>
            <TagList tags={article.tagList} />
          </article>
          <Discussion slug={slug} />
        </div>
      )}
    </Loaded>
  );
}
