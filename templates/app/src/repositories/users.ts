import { injectable } from "bannock/container";
import { Database, isUniqueViolation } from "bannock/database";
import type { User } from "../schemas";

@injectable()
export class UserRepository {
  constructor(private sql: Database) {}

  async find(id: string): Promise<User | undefined> {
    const [user] = await this.sql`select id, name from users where id = ${id}`;
    return user;
  }

  /** Gives null if the name is taken. */
  async create(name: string, password: string): Promise<User | null> {
    const user = { id: Bun.randomUUIDv7(), name };
    const row = { ...user, password_hash: await Bun.password.hash(password) };
    try {
      await this.sql`insert into users ${this.sql(row)}`;
      return user;
    } catch (error) {
      if (isUniqueViolation(error, "name")) return null;
      throw error;
    }
  }

  /** Gives null if the name or the password is wrong. */
  async verify(name: string, password: string): Promise<User | null> {
    const [row] = await this.sql`select id, password_hash from users where name = ${name}`;
    return row && (await Bun.password.verify(password, row.password_hash)) ? { id: row.id, name } : null;
  }
}
