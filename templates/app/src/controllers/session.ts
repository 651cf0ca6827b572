import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { signIn, signOut } from "../auth";
import { UserRepository } from "../repositories/users";
import { Credentials, User } from "../schemas";

const invalidates = ["api.session.show"] as const;

const routes = defineRoutes(
  // Public, and about no record.
  { name: "api.session", path: "/api/session", auth: false, authorize: false },
  {
    show: {
      method: "GET",
      path: "",
      description: "Who is signed in, and what they may do",
      response: type({ user: User.or("null"), permission: { version: "number", rules: "unknown[]" } }),
    },
    create: {
      method: "POST",
      path: "",
      description: "Sign in",
      rateLimit: { limit: 20, window: 60 },
      payload: Credentials,
      response: User,
      errors: { E_WRONG_CREDENTIALS: 401 },
      invalidates,
    },
    delete: { method: "DELETE", path: "", description: "Sign out", status: 204, invalidates },
  },
);

@Route.controller(routes)
export class SessionController {
  constructor(private users: UserRepository) {}

  show({ user, permission, response }: ContextOf<typeof routes.show>) {
    return response.json({ user, permission: permission.toJSON() });
  }

  async create({ payload, response, t }: ContextOf<typeof routes.create>) {
    const user = await this.users.verify(payload.name, payload.password);
    if (!user) return response.exception(t("signIn.wrong"), { code: "E_WRONG_CREDENTIALS" });
    await signIn(response, user);
    return response.json(user);
  }

  delete({ response }: ContextOf<typeof routes.delete>) {
    signOut(response);
    return response.noContent();
  }
}
