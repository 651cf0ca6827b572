import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import { deletedMeanwhile } from "../articles/deleted-meanwhile";

@injectable()
export class Favorites {
  constructor(private sql: Database) {}

  async add(articleId: number, userId: number): Promise<void> {
    await this.sql`
      insert into favorites (article_id, user_id) values (${articleId}, ${userId}) on conflict do nothing
    `.catch(deletedMeanwhile);
  }

  async remove(articleId: number, userId: number): Promise<void> {
    await this.sql`delete from favorites where article_id = ${articleId} and user_id = ${userId}`;
  }
}
