import { createApp } from "bannock/app";
import type { AnswerType, ContextType } from "bannock/http";
import { Permission } from "bannock/permission";
import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { announce } from "../../harness/child";
import { READERS } from "../watchers";

type MemberType = { id: number; org: number; isRanked: boolean };

/** A token is `<kind>-<number>`. Each `READERS` users in a row are one organisation. */
function authenticate({ header }: ContextType): MemberType | null {
  const [, kind, number] = /^Bearer (\w+)-(\d+)$/.exec(header.get("authorization") ?? "") ?? [];
  if (!number) return null;
  return { id: Number(number), org: Math.floor(Number(number) / READERS), isRanked: kind === "range" };
}

class MemberPermission extends Permission {
  override setUserPermissions(user: unknown): this {
    const { id, org, isRanked } = user as MemberType;
    // The same readers either way, but a range cannot be looked up, so each organisation's rule must be tested.
    this.ability.can("manage", "Issue", { org: isRanked ? { $gte: org, $lte: org } : org, state: "open" });
    this.ability.can("manage", "Issue", { author: id });
    this.ability.cannot("read", "Issue", { state: "removed" });
    return this;
  }
}

/** One issue in organisation 0, which has watchers, and one in an organisation that has none. */
const issues = [
  { id: 0, org: 0, author: 0, state: "open", title: "" },
  { id: 1, org: 100_000, author: 100_000 * READERS, state: "open", title: "" },
];

const Issue = type({ id: "number", title: "string" });
const routes = defineRoutes(
  {
    name: "api.issues",
    path: "/issues",
    auth: true,
    params: { id: type("number") },
    resource: {
      subject: "Issue",
      load: ({ params }: ContextType<{ params: { id: number } }>) => issues[params.id],
    },
  },
  {
    list: {
      method: "GET",
      path: "",
      authorize: { action: "read", list: "" },
      live: true,
      response: Issue.array(),
    },
    update: {
      method: "PATCH",
      path: "/:id",
      authorize: "update",
      payload: type({ title: "string" }),
      response: Issue,
    },
  },
);

@Route.controller(routes)
class Issues {
  list({ user, response }: ContextOf<typeof routes.list>): AnswerType<(typeof Issue.infer)[]> {
    return response.json(issues.filter(({ org }) => org === (user as unknown as MemberType).org));
  }

  update({ record, payload, response }: ContextOf<typeof routes.update>): AnswerType<typeof Issue.infer> {
    const issue = { ...record, ...payload };
    issues[record.id] = issue;
    return response.json(issue);
  }
}

const app = createApp({ controllers: [Issues], permission: MemberPermission, authenticate });
announce((await app.listen({ port: 0, hostname: "127.0.0.1" })).port);
