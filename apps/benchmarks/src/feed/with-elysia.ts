import { t } from "elysia";

const post = t.Object({
  id: t.Number(),
  org: t.Number(),
  author: t.Number(),
  state: t.String(),
  title: t.String(),
  likes: t.Number(),
});

export const schemas = {
  query: t.Object({ limit: t.Integer({ minimum: 1, maximum: 100 }) }),
  response: { 200: t.Object({ items: t.Array(post) }), 401: t.String() },
};

export function readToken({ headers }: Request): string {
  const header = headers.get("authorization");
  return header?.startsWith("Bearer ") ? header.slice("Bearer ".length) : "";
}
