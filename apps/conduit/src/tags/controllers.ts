import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { Tags } from "./tags";

const list = defineRoute({
  name: "api.tags.list",
  method: "GET",
  path: "/tags",
  description: "The tags of published articles, most used first",
  auth: false,
  response: type({ tags: "string[]" }),
  // Every route that can change the answer names this one in `invalidates`.
  cache: true,
});

@Route.http(list)
export class ListTags {
  constructor(private tags: Tags) {}

  async index({ response }: ContextOf<typeof list>) {
    return response.json({ tags: await this.tags.list() });
  }
}
