import { type InfiniteQueryResultType, type PagesType, useTranslation } from "bannock/react";
import { type ReactNode, useEffect, useRef } from "react";
import type { ApiArticlesListResponseType } from "../../api";
import { translator } from "../../translator";
import { Link } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Button } from "../ui/button";
import { Byline } from "../ui/byline";
import type { FailureType } from "../ui/failures";
import { Empty, Failure, Loaded, Loading } from "../ui/states";
import { FavoriteButton } from "./favorite-button";
import { TagList } from "./tag-list";

type ListQueryType = InfiniteQueryResultType<PagesType<ApiArticlesListResponseType>, FailureType>;
type SummaryType = ApiArticlesListResponseType["articles"][number];

function Preview({ article, published }: { article: SummaryType; published: boolean }): ReactNode {
  const { t } = useTranslation(translator);
  return (
    <article className="preview">
      <Byline author={article.author} time={article.createdAt} />
      <h2>
        <Link to={paths.article(article.slug, published)} className="headline" dir="auto">
          {article.title}
        </Link>
      </h2>
      <p>
        <bdi>{article.description}</bdi>
      </p>
      <div className="actions spread">
        <TagList tags={article.tagList} />
        {published ? (
          <FavoriteButton article={article} />
        ) : (
          <span className="badge">{t("drafts.badge")}</span>
        )}
      </div>
    </article>
  );
}

/** Loads the next page when it nears the screen. It is a button too, for those who do not scroll. */
function More({ load }: { load(): unknown }): ReactNode {
  const { t } = useTranslation(translator);
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    // A busy page reports several changes at once, and the last is the present one.
    const onChange = (entries: IntersectionObserverEntry[]): void => {
      if (entries.at(-1)?.isIntersecting) load();
    };
    const observer = new IntersectionObserver(onChange, { rootMargin: "400px" });
    if (button.current) observer.observe(button.current);
    return () => observer.disconnect();
  }, [load]);
  return (
    <Button ref={button} onClick={() => load()}>
      {t("list.more")}
    </Button>
  );
}

function ListEnd({ query, total }: { query: ListQueryType; total: number }): ReactNode {
  const { t } = useTranslation(translator);
  if (!query.hasNextPage) return <p className="list-end">{t("list.count", { count: total })}</p>;
  // Asking for a page during a refresh would cancel the refresh.
  if (query.isFetching) return <Loading />;
  if (query.error) return <Failure error={query.error} retry={query.fetchNextPage} />;
  return (
    <p className="list-end">
      <More load={query.fetchNextPage} />
    </p>
  );
}

type PropsType = { query: ListQueryType; published?: boolean; empty?: ReactNode };

export function ArticleList({ query, published = true, empty }: PropsType): ReactNode {
  const { t } = useTranslation(translator);
  return (
    <Loaded query={query}>
      {({ pages }) => {
        // An article published meanwhile shifts the offsets, and the next page then repeats one.
        const bySlug = new Map(
          pages.flatMap((page) => page.articles).map((article) => [article.slug, article]),
        );
        if (bySlug.size === 0) return <Empty>{empty ?? <p>{t("list.empty")}</p>}</Empty>;
        return (
          <div>
            {[...bySlug.values()].map((article) => (
              <Preview key={article.slug} article={article} published={published} />
            ))}
            <ListEnd query={query} total={bySlug.size} />
          </div>
        );
      }}
    </Loaded>
  );
}
