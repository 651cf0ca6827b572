import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { wrongCredentials } from "../errors/refusals";
import { Accounts } from "./accounts";
import { accountChanges, credentials, registration, userResponse } from "./schemas";
import { Tokens } from "./tokens";

const users = defineRoutes(
  {
    name: "api.users",
    path: "/users",
    method: "POST",
    auth: false,
    authorize: false,
    // The default leaves room for a test suite that signs up over and over from one address.
    rateLimit: { limit: Number(Bun.env.SIGN_IN_LIMIT || 3000), window: 60 },
    response: userResponse,
  },
  {
    create: {
      path: "",
      description: "Signs up",
      status: 201,
      payload: registration,
      errors: { E_TAKEN: 409 },
    },
    login: { path: "/login", description: "Signs in", payload: credentials, errors: { E_CREDENTIALS: 401 } },
  },
);

// These reach no account but the caller's own.
const me = defineRoutes(
  { name: "api.user", path: "/user", auth: true, authorize: false, response: userResponse },
  {
    show: { method: "GET", path: "", description: "The signed-in user" },
    update: {
      method: "PUT",
      path: "",
      description: "Changes the fields that it is sent",
      payload: accountChanges,
      errors: { E_TAKEN: 409 },
      invalidates: ["api.user.show", "api.permissions.show", "api.profiles.show"],
    },
  },
);

@Route.controller({ ...users, ...me })
export class AccountController {
  constructor(
    private accounts: Accounts,
    private tokens: Tokens,
  ) {}

  async create({ payload, response }: ContextOf<typeof users.create>) {
    const account = await this.accounts.create(payload.user);
    return response.json({ user: await this.tokens.issue(account) });
  }

  async login({ payload, response }: ContextOf<typeof users.login>) {
    const account = await this.accounts.findByCredentials(payload.user.email, payload.user.password);
    if (!account) throw wrongCredentials();
    return response.json({ user: await this.tokens.issue(account) });
  }

  async show({ user, response }: ContextOf<typeof me.show>) {
    return response.json({ user: await this.tokens.issue(user) });
  }

  async update({ user, payload, response }: ContextOf<typeof me.update>) {
    const account = await this.accounts.update(user, payload.user);
    return response.json({ user: await this.tokens.issue(account) });
  }
}
