import type { ReactNode } from "react";
import { useUser } from "../accounts/session";
import { SettingsPage } from "../accounts/settings-page";
import { SignInPage, SignUpPage } from "../accounts/sign-in-pages";
import { ArticlePage } from "../articles/article-page";
import { DraftsPage } from "../articles/drafts-page";
import { EditArticlePage, NewArticlePage } from "../articles/editor-pages";
import { HomePage } from "../articles/home-page";
import { ProfilePage } from "../profiles/profile-page";
import { Missing } from "../ui/states";
import { Redirect, useAddress } from "./navigation";
import { paths } from "./paths";

/** Only the path and query are kept, so that `next` cannot lead to another site. */
function nextOf(query: URLSearchParams): string {
  const next = URL.parse(query.get("next") ?? "/", location.origin);
  return next ? next.pathname.replace(/^\/+/, "/") + next.search : "/";
}

export function Pages(): ReactNode {
  const user = useUser();
  const { pathname, searchParams } = new URL(location.origin + useAddress());
  const forUser = (page: ReactNode): ReactNode => (user ? page : <Redirect to={paths.signIn()} />);
  const forGuest = (page: ReactNode): ReactNode => (user ? <Redirect to={nextOf(searchParams)} /> : page);

  const [, username, favorites] = /^\/@([^/]+)(\/favorites)?$/.exec(pathname) ?? [];
  if (username) {
    return (
      <ProfilePage
        key={username}
        username={decodeURIComponent(username)}
        showsFavorites={Boolean(favorites)}
      />
    );
  }

  const [, section, slug, edit] = /^\/(articles|drafts)\/([^/]+)(\/edit)?$/.exec(pathname) ?? [];
  if (slug) {
    const props = { slug: decodeURIComponent(slug), published: section === "articles" };
    const page = edit ? <EditArticlePage key={slug} {...props} /> : <ArticlePage key={slug} {...props} />;
    return props.published && !edit ? page : forUser(page);
  }

  switch (pathname) {
    case "/":
      return <HomePage tag={searchParams.get("tag") || undefined} />;
    case "/feed":
      return forUser(<HomePage showsFeed />);
    case "/drafts":
      return forUser(<DraftsPage />);
    case "/write":
      return forUser(<NewArticlePage />);
    case "/settings":
      return user ? <SettingsPage user={user} /> : <Redirect to={paths.signIn()} />;
    case "/sign-in":
      return forGuest(<SignInPage />);
    case "/sign-up":
      return forGuest(<SignUpPage />);
    default:
      return <Missing />;
  }
}
