import { type ComponentProps, type MouseEvent, type ReactNode, useEffect, useSyncExternalStore } from "react";

function subscribe(onChange: () => void): () => void {
  addEventListener("popstate", onChange);
  return () => removeEventListener("popstate", onChange);
}

/** The page's path and query. */
export function useAddress(): string {
  return useSyncExternalStore(subscribe, () => location.pathname + location.search);
}

export function navigate(to: string, { replace = false, scroll = true } = {}): void {
  history[replace ? "replaceState" : "pushState"](null, "", to);
  dispatchEvent(new PopStateEvent("popstate"));
  if (!scroll) return;
  scrollTo(0, 0);
  // As a page load would, so that the keyboard and screen readers start at the new content.
  document.querySelector("main")?.focus({ preventScroll: true });
}

type LinkPropsType = Omit<ComponentProps<"a">, "href" | "onClick"> & {
  to: string;
  /** False for a link that changes only a part of the page. */
  scroll?: boolean;
};

export function Link({ to, scroll, ...props }: LinkPropsType): ReactNode {
  const isCurrent = useAddress() === to;

  function follow(event: MouseEvent): void {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to, { replace: isCurrent, scroll });
  }

  return <a href={to} aria-current={isCurrent ? "page" : undefined} onClick={follow} {...props} />;
}

export function Redirect({ to }: { to: string }): ReactNode {
  useEffect(() => navigate(to, { replace: true }), [to]);
  return null;
}
