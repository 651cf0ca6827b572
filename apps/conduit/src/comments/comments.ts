import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import type { SQL } from "bun";
import type { ViewerType } from "../access/viewer";
import type { AccountType } from "../accounts/accounts";
import type { ArticleType } from "../articles/articles";
import { deletedMeanwhile } from "../articles/deleted-meanwhile";
import { notFound } from "../errors/refusals";
import { type ProfileRowType, profileColumns, profileOf } from "../profiles/profiles";
import type { CommentType } from "./schemas";

type RowType = ProfileRowType & {
  id: number;
  body: string;
  created_at: Date | string;
  updated_at: Date | string;
};

/** The rules test a comment's article. The response schemas leave it out. */
type StoredType = CommentType & { article: ArticleType };

function readComment(row: RowType, article: ArticleType): StoredType {
  return {
    id: row.id,
    createdAt: new Date(row.created_at),
    updatedAt: new Date(row.updated_at),
    body: row.body,
    author: profileOf(row),
    article,
  };
}

@injectable()
export class Comments {
  constructor(private sql: Database) {}

  async list(article: ArticleType, viewer: ViewerType): Promise<StoredType[]> {
    const rows: RowType[] = await this.sql`${this.#selectFrom(article, viewer)} order by comments.id`;
    return rows.map((row) => readComment(row, article));
  }

  async find(article: ArticleType, id: number, viewer: ViewerType): Promise<StoredType | undefined> {
    // The cast lets an id beyond PostgreSQL's integer find nothing, where it would be an error.
    const [row] = await this
      .sql`${this.#selectFrom(article, viewer)} and comments.id = cast(${id} as bigint)`;
    return row && readComment(row, article);
  }

  async create(
    article: ArticleType,
    body: string,
    author: ViewerType & { user: AccountType },
  ): Promise<StoredType> {
    const now = new Date().toISOString();
    const row = { article_id: article.id, author_id: author.user.id, body, created_at: now, updated_at: now };
    const [{ id }] = await this.sql`insert into comments ${this.sql(row)} returning id`.catch(
      deletedMeanwhile,
    );
    const created = await this.find(article, id, author);
    if (!created) throw notFound("comment");
    return created;
  }

  async delete(id: number): Promise<void> {
    await this.sql`delete from comments where id = ${id}`;
  }

  #selectFrom(article: ArticleType, viewer: ViewerType): SQL.Query<unknown> {
    return this.sql`
      select comments.id, body, created_at, updated_at, ${profileColumns(this.sql, viewer)}
      from comments join users on users.id = author_id where article_id = ${article.id}`;
  }
}
