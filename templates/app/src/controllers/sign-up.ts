import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { signIn } from "../auth";
import { UserRepository } from "../repositories/users";
import { Credentials, User } from "../schemas";

const create = defineRoute({
  name: "api.users.create",
  method: "POST",
  path: "/api/users",
  description: "Make an account, and sign in",
  auth: false,
  authorize: false,
  status: 201,
  rateLimit: { limit: 20, window: 60 },
  payload: Credentials,
  response: User,
  errors: { E_NAME_TAKEN: 409 },
  invalidates: ["api.session.show"],
});

@Route.http(create)
export class CreateUser {
  constructor(private users: UserRepository) {}

  async index({ payload, response, t }: ContextOf<typeof create>) {
    const user = await this.users.create(payload.name, payload.password);
    if (!user) return response.exception(t("signIn.taken"), { code: "E_NAME_TAKEN" });
    await signIn(response, user);
    return response.json(user);
  }
}
