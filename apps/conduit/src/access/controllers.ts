import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { type } from "bannock/validation";

const show = defineRoute({
  name: "api.permissions.show",
  method: "GET",
  path: "/permissions",
  description: "The caller's rules, from which a browser chooses its buttons",
  auth: false,
  response: type({ version: "number", rules: "object[]" }),
});

@Route.http(show)
export class ShowPermissions {
  index({ permission, response }: ContextOf<typeof show>) {
    return response.json(permission.toJSON());
  }
}
