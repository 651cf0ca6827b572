import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SQL } from "bun";
import { openPostgres, type ScratchDatabaseType } from "../harness/postgres";
import type { PostType, ReaderType } from "./data";

const ORGS = 10;
const READERS = 1000;
const POSTS = 20_000;
const ROWS_PER_INSERT = 1000;

export const readers: ReaderType[] = Array.from({ length: READERS }, (_, index) => ({
  id: index + 1,
  org: (index % ORGS) + 1,
}));

/** A number below `count` that looks random, and is the same in every run. */
function draw(seed: string, count: number): number {
  return Bun.hash.murmur32v3(seed) % count;
}

function writePost(id: number): PostType {
  const { id: author, org } = readers[draw(`author ${id}`, READERS)] as ReaderType;
  // Eight in ten are open.
  const state = ["draft", "removed"][draw(`state ${id}`, 10)] ?? "open";
  const title = `Post number ${id}`;
  return { id, org, author, state, title, likes: id % 97, note: "Seen by a moderator", ip: "192.0.2.1" };
}

export const newestFirst: PostType[] = Array.from({ length: POSTS }, (_, index) => writePost(POSTS - index));

async function openSqlite(): Promise<ScratchDatabaseType> {
  const folder = await mkdtemp(join(tmpdir(), "feed-"));
  return {
    url: `sqlite://${join(folder, "feed.db")}`,
    [Symbol.asyncDispose]: () => rm(folder, { recursive: true }),
  };
}

const databases = { SQLite: openSqlite, PostgreSQL: openPostgres };

export type DatabaseNameType = keyof typeof databases;

/** Fills a new database with the posts, and gives its URL. `owner` removes it. */
export async function createPosts(name: DatabaseNameType, owner: AsyncDisposableStack): Promise<string> {
  const { url } = owner.use(await databases[name]());
  await using sql = new SQL(url);
  if (name === "SQLite") await sql`pragma journal_mode = wal`;
  await sql`create table posts (id integer primary key, org integer not null, author integer not null,
    state text not null, title text not null, likes integer not null, note text not null, ip text not null)`;
  const rows = newestFirst.toReversed();
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
    await sql`insert into posts ${sql(rows.slice(start, start + ROWS_PER_INSERT))}`;
  }
  await sql`create index posts_by_org on posts (org, id)`;
  await sql`analyze`;
  return url;
}
