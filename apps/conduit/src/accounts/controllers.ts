import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { wrongCredentials } from "../errors/refusals";
import { Accounts } from "./accounts";
import { accountChanges, credentials, registration, userResponse } from "./schemas";
import { Tokens } from "./tokens";

/** The default leaves room for a test suite that signs up over and over from one address. */
const attempts = { limit: Number(Bun.env.SIGN_IN_LIMIT || 3000), window: 60 };

const create = defineRoute({
  name: "api.users.create",
  method: "POST",
  path: "/users",
  description: "Signs up",
  auth: false,
  rateLimit: attempts,
  payload: registration,
  response: userResponse,
  errors: { E_TAKEN: 409 },
});

@Route.http(create)
export class SignUp {
  constructor(
    private accounts: Accounts,
    private tokens: Tokens,
  ) {}

  async index({ payload, response }: ContextOf<typeof create>) {
    const account = await this.accounts.create(payload.user);
    return response.json({ user: await this.tokens.issue(account) }, 201);
  }
}

const login = defineRoute({
  name: "api.users.login",
  method: "POST",
  path: "/users/login",
  description: "Signs in",
  auth: false,
  rateLimit: attempts,
  payload: credentials,
  response: userResponse,
  errors: { E_CREDENTIALS: 401 },
});

@Route.http(login)
export class SignIn {
  constructor(
    private accounts: Accounts,
    private tokens: Tokens,
  ) {}

  async index({ payload, response }: ContextOf<typeof login>) {
    const account = await this.accounts.findByCredentials(payload.user.email, payload.user.password);
    if (!account) throw wrongCredentials();
    return response.json({ user: await this.tokens.issue(account) });
  }
}

const show = defineRoute({
  name: "api.user.show",
  method: "GET",
  path: "/user",
  description: "The signed-in user",
  auth: true,
  response: userResponse,
});

@Route.http(show)
export class ShowUser {
  constructor(private tokens: Tokens) {}

  async index({ user, response }: ContextOf<typeof show>) {
    return response.json({ user: await this.tokens.issue(user) });
  }
}

const update = defineRoute({
  name: "api.user.update",
  method: "PUT",
  path: "/user",
  description: "Changes the fields that it is sent",
  auth: true,
  payload: accountChanges,
  response: userResponse,
  errors: { E_TAKEN: 409 },
  invalidates: ["api.user.show", "api.permissions.show", "api.profiles.show"],
});

@Route.http(update)
export class UpdateUser {
  constructor(
    private accounts: Accounts,
    private tokens: Tokens,
  ) {}

  async index({ user, payload, response }: ContextOf<typeof update>) {
    const account = await this.accounts.update(user, payload.user);
    return response.json({ user: await this.tokens.issue(account) });
  }
}
