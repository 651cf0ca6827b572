import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import { subject, type TaggedType } from "bannock/permission";
import { type ColumnType, columnsOf, toSql } from "bannock/permission/sql";
import type { SQL } from "bun";
import type { ViewerType } from "../access/viewer";
import { notFound } from "../errors/refusals";
import { type ProfileRowType, profileColumns, profileOf } from "../profiles/profiles";
import { Tags } from "../tags/tags";
import type { SummaryType } from "./schemas";

type StoredType = SummaryType & { id: number; published: boolean };

/** Tagged, so that a permission can be asked about it. */
export type ArticleType = StoredType & { body: string } & TaggedType<"Article">;

type FilterType = {
  published: boolean;
  tag?: string;
  author?: string;
  /** The name of a user whose favorites are wanted. */
  favorited?: string;
  /** The id of a user whose feed is wanted. */
  followerId?: number;
  limit: number;
  offset: number;
};

/** Times, booleans and counts come in different types from SQLite and PostgreSQL. */
type RowType = ProfileRowType &
  Pick<StoredType, "id" | "slug" | "title" | "description"> &
  Record<"created_at" | "updated_at", Date | string> &
  Record<"published" | "favorited" | "favorites_count", unknown>;

function storedOf(row: RowType, tagList: string[] = []): StoredType {
  const { id, slug, title, description } = row;
  return {
    id,
    slug,
    title,
    description,
    tagList,
    published: Boolean(row.published),
    createdAt: new Date(row.created_at),
    updatedAt: new Date(row.updated_at),
    favorited: Boolean(row.favorited),
    favoritesCount: Number(row.favorites_count),
    author: profileOf(row),
  };
}

@injectable()
export class Articles {
  #ruleColumns: Record<string, ColumnType> | undefined;

  constructor(
    private sql: Database,
    private tags: Tags,
  ) {}

  /** Finds it whoever asks, since a route's `authorize` does the checking. The viewer decides what is a favorite. */
  async find(slug: string, viewer: ViewerType): Promise<ArticleType | undefined> {
    const [row] = await this.sql`
      select body, ${this.#columns(viewer)} from articles join users on users.id = author_id where slug = ${slug}`;
    if (!row) return undefined;
    const tags = await this.tags.of([row.id]);
    return subject("Article", { ...storedOf(row, tags.get(row.id)), body: row.body });
  }

  /** For the answer to a write. The article may have been deleted since. */
  async get(slug: string, viewer: ViewerType): Promise<ArticleType> {
    const article = await this.find(slug, viewer);
    if (!article) throw notFound("article");
    return article;
  }

  /** Those that the viewer may read, in three queries, however long the page is. */
  async list(
    filter: FilterType,
    viewer: ViewerType,
  ): Promise<{ articles: SummaryType[]; articlesCount: number }> {
    this.#ruleColumns ??= await this.#readRuleColumns();
    const readable = toSql(viewer.permission, "read", "Article", {
      sql: this.sql,
      columns: this.#ruleColumns,
    });
    const matching = this.sql`
      from articles join users on users.id = author_id where ${readable} and ${this.#matches(filter)}`;
    const [{ count }] = await this.sql`select count(*) as count ${matching}`;
    const rows: RowType[] = await this.sql`
      select ${this.#columns(viewer)} ${matching}
      order by created_at desc, articles.id desc limit ${filter.limit} offset ${filter.offset}`;
    const tags = await this.tags.of(rows.map((row) => row.id));
    return { articles: rows.map((row) => storedOf(row, tags.get(row.id))), articlesCount: Number(count) };
  }

  /** With the columns' types, the filter is what one would write by hand. */
  async #readRuleColumns(): Promise<Record<string, ColumnType>> {
    const { username } = await columnsOf(this.sql, "users");
    const author = { ...username, column: "users.username" } as ColumnType;
    return { ...(await columnsOf(this.sql, "articles")), "author.username": author };
  }

  #matches({ published, tag, author, favorited, followerId }: FilterType): SQL.Query<unknown> {
    const { sql } = this;
    const conditions = [sql`published = ${published}`];
    if (author) conditions.push(sql`users.username = ${author}`);
    if (tag) conditions.push(sql`articles.id in (select article_id from article_tags where name = ${tag})`);
    if (favorited) {
      conditions.push(sql`articles.id in (
        select article_id from favorites join users fans on fans.id = user_id where fans.username = ${favorited})`);
    }
    if (followerId !== undefined) {
      conditions.push(sql`author_id in (select followee_id from follows where follower_id = ${followerId})`);
    }
    return conditions.reduce((all, next) => sql`${all} and ${next}`);
  }

  #columns(viewer: ViewerType): SQL.Query<unknown> {
    const { sql } = this;
    return sql`articles.id, slug, title, description, published, created_at, updated_at,
      (select count(*) from favorites where article_id = articles.id) as favorites_count,
      exists (
        select 1 from favorites where article_id = articles.id and user_id = ${viewer.user?.id ?? null}
      ) as favorited,
      ${profileColumns(sql, viewer)}`;
  }
}
