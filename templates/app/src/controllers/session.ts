import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { signIn, signOut } from "../auth";
import { UserRepository } from "../repositories/users";
import { Credentials, User } from "../schemas";

const show = defineRoute({
  name: "api.session.show",
  method: "GET",
  path: "/api/session",
  description: "Who is signed in, and what they may do",
  auth: false,
  response: type({ user: User.or("null"), permission: { version: "number", rules: "unknown[]" } }),
});

@Route.http(show)
export class ShowSession {
  index({ user, permission, response }: ContextOf<typeof show>) {
    return response.json({ user, permission: permission.toJSON() });
  }
}

const create = defineRoute({
  name: "api.session.create",
  method: "POST",
  path: "/api/session",
  description: "Sign in",
  auth: false,
  rateLimit: { limit: 20, window: 60 },
  payload: Credentials,
  response: User,
  errors: { E_WRONG_CREDENTIALS: 401 },
  invalidates: ["api.session.show"],
});

@Route.http(create)
export class CreateSession {
  constructor(private users: UserRepository) {}

  async index({ payload, response, t }: ContextOf<typeof create>) {
    const user = await this.users.verify(payload.name, payload.password);
    if (!user) return response.exception(t("signIn.wrong"), { status: 401, code: "E_WRONG_CREDENTIALS" });
    await signIn(response, user);
    return response.json(user);
  }
}

const remove = defineRoute({
  name: "api.session.delete",
  method: "DELETE",
  path: "/api/session",
  description: "Sign out",
  auth: false,
  invalidates: ["api.session.show"],
});

@Route.http(remove)
export class DeleteSession {
  index({ response }: ContextOf<typeof remove>) {
    signOut(response);
    return response.noContent();
  }
}
