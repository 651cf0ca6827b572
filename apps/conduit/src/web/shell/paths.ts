/** The addresses of the pages that take a value. `Pages` reads them back. */
export const paths = {
  article: (slug: string, published = true): string =>
    `/${published ? "articles" : "drafts"}/${encodeURIComponent(slug)}`,
  profile: (username: string): string => `/@${encodeURIComponent(username)}`,
  tag: (tag: string): string => `/?${new URLSearchParams({ tag })}`,
  /** Comes back to the current page afterwards. */
  signIn: (): string => `/sign-in?${new URLSearchParams({ next: location.pathname + location.search })}`,
};
