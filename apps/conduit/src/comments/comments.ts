import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import { subject, type TaggedType } from "bannock/permission";
import type { SQL } from "bun";
import type { ViewerType } from "../access/viewer";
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

function commentOf(row: RowType): CommentType {
  return {
    id: row.id,
    createdAt: new Date(row.created_at),
    updatedAt: new Date(row.updated_at),
    body: row.body,
    author: profileOf(row),
  };
}

/** Comments are reached through an article, and `Articles` gives one only to a viewer who may read it. */
@injectable()
export class Comments {
  constructor(private sql: Database) {}

  async list(article: ArticleType, viewer: ViewerType): Promise<CommentType[]> {
    const rows: RowType[] = await this.sql`${this.#selectFrom(article, viewer)} order by comments.id`;
    return rows.map(commentOf);
  }

  async get(
    article: ArticleType,
    id: number,
    viewer: ViewerType,
  ): Promise<CommentType & TaggedType<"Comment">> {
    // The cast lets an id beyond PostgreSQL's integer find nothing, where it would be an error.
    const [row] = await this
      .sql`${this.#selectFrom(article, viewer)} and comments.id = cast(${id} as bigint)`;
    if (!row) throw notFound("comment");
    return subject("Comment", commentOf(row));
  }

  /** Gives the new comment's id. */
  async create(article: ArticleType, authorId: number, body: string): Promise<number> {
    const now = new Date().toISOString();
    const row = { article_id: article.id, author_id: authorId, body, created_at: now, updated_at: now };
    const [{ id }] = await this.sql`insert into comments ${this.sql(row)} returning id`.catch(
      deletedMeanwhile,
    );
    return id;
  }

  async delete({ id }: CommentType): Promise<void> {
    await this.sql`delete from comments where id = ${id}`;
  }

  #selectFrom(article: ArticleType, viewer: ViewerType): SQL.Query<unknown> {
    return this.sql`
      select comments.id, body, created_at, updated_at, ${profileColumns(this.sql, viewer)}
      from comments join users on users.id = author_id where article_id = ${article.id}`;
  }
}
