import type { ReactNode } from "react";

/** A page's heading, which also names the browser's tab. */
export function Heading({ children }: { children: string }): ReactNode {
  return (
    <>
      <title>{`${children} · Conduit`}</title>
      <h1 dir="auto">{children}</h1>
    </>
  );
}
