import type { AnswerType } from "bannock/http";
import { type ContextOf, type ContextType, defineRoute, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { otherPaths } from "../scenario/data";
import { ArticlePermission } from "../scenario/with-bannock";

const id = type("number.integer");
const article = type({ title: "1 <= string <= 200", body: "string", tags: "string[]", published: "boolean" });

const others = otherPaths.map((path, index) => {
  @Route.get(path, { name: `api.other${index}.show` })
  class Other {
    index({ response }: ContextType): AnswerType {
      return response.json({ path });
    }
  }
  return Other;
});

@Route.get("/ping", { name: "api.ping.show" })
class Ping {
  index({ response }: ContextType): AnswerType {
    return response.json({ pong: true });
  }
}

const show = defineRoute({
  name: "api.users.show",
  method: "GET",
  path: "/users/:id",
  params: { id },
  queries: type({ page: "number.integer >= 1", sort: "'new' | 'top'" }),
});

@Route.http(show)
class ShowUser {
  index({ params, queries, response }: ContextOf<typeof show>): AnswerType {
    return response.json({ id: params.id, page: queries.page, sort: queries.sort });
  }
}

const echo = defineRoute({ name: "api.echo.create", method: "POST", path: "/echo", payload: article });

@Route.http(echo)
class Echo {
  index({ payload, response }: ContextOf<typeof echo>): AnswerType {
    return response.json(payload);
  }
}

const update = defineRoute({
  name: "api.articles.update",
  method: "PUT",
  path: "/articles/:id",
  auth: true,
  permission: ArticlePermission,
  params: { id },
  payload: article,
  response: type({ id: "number", message: "string" }),
});

@Route.http(update)
class UpdateArticle {
  index({ params, payload, response, t }: ContextOf<typeof update>): AnswerType {
    return response.json({ id: params.id, message: t("saved", { count: payload.tags.length }) });
  }
}

export const controllers = [...others, Ping, ShowUser, Echo, UpdateArticle];
