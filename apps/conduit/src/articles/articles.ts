import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import { subject, type TaggedType } from "bannock/permission";
import { toSql } from "bannock/permission/sql";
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

/** Reads articles, always through the viewer's permission: to anyone else, a draft does not exist. */
@injectable()
export class Articles {
  constructor(
    private sql: Database,
    private tags: Tags,
  ) {}

  async get(slug: string, viewer: ViewerType): Promise<ArticleType> {
    const [row] = await this.sql`
      select body, ${this.#columns(viewer)} ${this.#readable(viewer)} and slug = ${slug}`;
    if (!row) throw notFound("article");
    const tags = await this.tags.of([row.id]);
    return subject("Article", { ...storedOf(row, tags.get(row.id)), body: row.body });
  }

  /** Three queries, however long the page is. */
  async list(
    filter: FilterType,
    viewer: ViewerType,
  ): Promise<{ articles: SummaryType[]; articlesCount: number }> {
    const matching = this.sql`${this.#readable(viewer)} and ${this.#matches(filter)}`;
    const [{ count }] = await this.sql`select count(*) as count ${matching}`;
    const rows: RowType[] = await this.sql`
      select ${this.#columns(viewer)} ${matching}
      order by created_at desc, articles.id desc limit ${filter.limit} offset ${filter.offset}`;
    const tags = await this.tags.of(rows.map((row) => row.id));
    return { articles: rows.map((row) => storedOf(row, tags.get(row.id))), articlesCount: Number(count) };
  }

  #readable({ permission }: ViewerType): SQL.Query<unknown> {
    const { sql } = this;
    const columns = { "author.username": "users.username" };
    return sql`from articles join users on users.id = author_id
      where ${toSql(permission, "read", "Article", { sql, columns })}`;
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
