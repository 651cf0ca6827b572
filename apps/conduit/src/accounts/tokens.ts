import { type AuthenticateType, createJwt, type IJwt } from "bannock/app";
import { injectable } from "bannock/container";
import type { ContextType } from "bannock/http";
import { Accounts, type AccountType } from "./accounts";
import { loadSecret } from "./secret";

const WEEK_SECONDS = 7 * 86_400;

/** A token holds only an id. Each request loads the account, so a new name or role counts at once. */
@injectable()
export class Tokens {
  readonly #jwt: IJwt;

  constructor(accounts: Accounts) {
    this.#jwt = createJwt({
      secret: loadSecret(),
      scheme: "Token",
      expiresIn: WEEK_SECONDS,
      user: ({ id }) => accounts.find(Number(id)),
    });
  }

  authenticate(context: ContextType): ReturnType<AuthenticateType> {
    return this.#jwt.authenticate(context);
  }

  /** The account as its owner sees it, with a new token. */
  async issue(account: AccountType): Promise<AccountType & { token: string }> {
    return { ...account, token: await this.#jwt.sign({ id: account.id }) };
  }
}
