import { dialectOf } from "bannock/database";
import { decorator, type IMigration } from "bannock/migrations";
import type { TransactionSQL } from "bun";

@decorator.migration()
export class CreateSchema implements IMigration {
  getVersion(): string {
    return "20261201090000";
  }

  async up(tx: TransactionSQL): Promise<void> {
    const isSqlite = dialectOf(tx) === "sqlite";
    // Without `autoincrement`, SQLite would give a deleted row's id to the next one.
    const id = isSqlite ? tx`integer primary key autoincrement` : tx`serial primary key`;
    const time = isSqlite ? tx`text not null` : tx`timestamptz not null`;

    await tx`create table users (
      id ${id},
      username text not null unique,
      email text not null,
      password_hash text,
      role text not null default 'ROLE_USER',
      bio text,
      image text
    )`;
    await tx`create unique index users_email_key on users (lower(email))`;

    await tx`create table follows (
      follower_id integer not null references users (id) on delete cascade,
      followee_id integer not null references users (id) on delete cascade,
      primary key (follower_id, followee_id)
    )`;

    await tx`create table articles (
      id ${id},
      slug text not null unique,
      author_id integer not null references users (id) on delete cascade,
      title text not null,
      description text not null,
      body text not null,
      published boolean not null,
      created_at ${time},
      updated_at ${time}
    )`;
    await tx`create index articles_newest on articles (published, created_at, id)`;
    await tx`create index articles_author on articles (author_id)`;

    await tx`create table article_tags (
      article_id integer not null references articles (id) on delete cascade,
      name text not null,
      primary key (article_id, name)
    )`;
    await tx`create index article_tags_name on article_tags (name)`;

    await tx`create table favorites (
      article_id integer not null references articles (id) on delete cascade,
      user_id integer not null references users (id) on delete cascade,
      primary key (article_id, user_id)
    )`;
    await tx`create index favorites_user on favorites (user_id)`;

    await tx`create table comments (
      id ${id},
      article_id integer not null references articles (id) on delete cascade,
      author_id integer not null references users (id) on delete cascade,
      body text not null,
      created_at ${time},
      updated_at ${time}
    )`;
    await tx`create index comments_article on comments (article_id)`;
  }

  async down(tx: TransactionSQL): Promise<void> {
    for (const table of ["comments", "favorites", "article_tags", "articles", "follows", "users"]) {
      await tx`drop table ${tx(table)}`;
    }
  }
}
