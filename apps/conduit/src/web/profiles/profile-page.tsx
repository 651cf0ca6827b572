import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { useApiArticlesListInfinite, useApiProfilesShow } from "../../api/hooks";
import { translator } from "../../translator";
import { useUser } from "../accounts/session";
import { ArticleList } from "../articles/article-list";
import { Link } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Avatar } from "../ui/avatar";
import { Heading } from "../ui/heading";
import { Icon } from "../ui/icon";
import { Loaded } from "../ui/states";
import { FollowButton } from "./follow-button";

export function ProfilePage({
  username,
  showsFavorites,
}: {
  username: string;
  showsFavorites: boolean;
}): ReactNode {
  const { t } = useTranslation(translator);
  const user = useUser();
  const query = useApiProfilesShow({ params: { username } });
  const articles = useApiArticlesListInfinite({
    queries: showsFavorites ? { favorited: username } : { author: username },
  });
  return (
    <Loaded query={query}>
      {({ profile }) => (
        <section className="page narrow">
          <header className="profile">
            <Avatar person={profile} />
            <Heading>{profile.username}</Heading>
            {profile.bio && <p dir="auto">{profile.bio}</p>}
            <FollowButton profile={profile} />
            {user?.username === username && (
              <Link to="/settings" className="button">
                <Icon name="pen" />
                {t("profile.edit")}
              </Link>
            )}
          </header>
          <nav className="tabs" aria-label={t("list.label")}>
            <Link to={paths.profile(username)} scroll={false}>
              {t("profile.articles")}
            </Link>
            <Link to={`${paths.profile(username)}/favorites`} scroll={false}>
              {t("profile.favorites")}
            </Link>
          </nav>
          <ArticleList query={articles} />
        </section>
      )}
    </Loaded>
  );
}
