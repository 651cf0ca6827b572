import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import type { SQL } from "bun";
import type { ViewerType } from "../access/viewer";
import { notFound } from "../errors/refusals";
import type { ProfileType } from "./schemas";

/** SQLite gives 1 and 0 for a boolean. */
export type ProfileRowType = Omit<ProfileType, "following"> & { following: boolean | number };

/** What `profileOf` needs, for a query that joins `users`. */
export function profileColumns(sql: Database, { user }: ViewerType): SQL.Query<unknown> {
  return sql`users.username, users.bio, users.image,
    exists (select 1 from follows where follower_id = ${user?.id ?? null} and followee_id = users.id) as following`;
}

export function profileOf({ username, bio, image, following }: ProfileRowType): ProfileType {
  return { username, bio, image, following: Boolean(following) };
}

@injectable()
export class Profiles {
  constructor(private sql: Database) {}

  async get(username: string, viewer: ViewerType): Promise<ProfileType & { id: number }> {
    const [row] = await this.sql`
      select id, ${profileColumns(this.sql, viewer)} from users where username = ${username}`;
    if (!row) throw notFound("profile");
    return { id: row.id, ...profileOf(row) };
  }

  async follow(followerId: number, followeeId: number): Promise<void> {
    await this.sql`
      insert into follows (follower_id, followee_id) values (${followerId}, ${followeeId}) on conflict do nothing`;
  }

  async unfollow(followerId: number, followeeId: number): Promise<void> {
    await this.sql`delete from follows where follower_id = ${followerId} and followee_id = ${followeeId}`;
  }
}
