import { injectable } from "bannock/container";
import { Database, isUniqueViolation } from "bannock/database";
import type { SQL } from "bun";
import { taken } from "../errors/refusals";

export type AccountType = {
  id: number;
  username: string;
  email: string;
  role: string;
  bio: string | null;
  image: string | null;
};

type NewAccountType = Pick<AccountType, "username" | "email"> & { password: string };
type ChangesType = Partial<NewAccountType & Pick<AccountType, "bio" | "image">>;

/** Argon2id with 19 MiB and two passes, which keeps a burst of sign-ups within a small server's memory. */
function hash(password: string): Promise<string> {
  return Bun.password.hash(password, { algorithm: "argon2id", memoryCost: 19_456, timeCost: 2 });
}

/** The unique keys decide, since two requests could both pass a check made beforehand. */
function refuseTaken(error: unknown): never {
  if (isUniqueViolation(error, "username")) throw taken("username");
  if (isUniqueViolation(error, "users_email_key")) throw taken("email");
  throw error;
}

@injectable()
export class Accounts {
  constructor(private sql: Database) {}

  async find(id: number): Promise<AccountType | null> {
    const [account] = await this.sql`select ${this.#columns()} from users where id = ${id}`;
    return account ?? null;
  }

  async findByCredentials(email: string, password: string): Promise<AccountType | null> {
    const [row] = await this.sql`
      select ${this.#columns()}, password_hash from users where lower(email) = lower(${email})`;
    if (!row?.password_hash) return null;
    const { password_hash, ...account } = row;
    return (await Bun.password.verify(password, password_hash)) ? account : null;
  }

  async create({ password, ...fields }: NewAccountType): Promise<AccountType> {
    const row = { ...fields, password_hash: await hash(password) };
    const insert = this.sql`insert into users ${this.sql(row)} returning ${this.#columns()}`;
    const [account] = await insert.catch(refuseTaken);
    return account;
  }

  async update(account: AccountType, { password, ...fields }: ChangesType): Promise<AccountType> {
    const row = { ...fields, ...(password && { password_hash: await hash(password) }) };
    if (Object.keys(row).length === 0) return account;
    const update = this.sql`
      update users set ${this.sql(row)} where id = ${account.id} returning ${this.#columns()}`;
    const [updated] = await update.catch(refuseTaken);
    return updated;
  }

  #columns(): SQL.Query<unknown> {
    return this.sql`id, username, email, role, bio, image`;
  }
}
