import { Database } from "bun:sqlite";
import { SQL } from "bun";
import { databaseUrl, type PostType, type ReaderType, sqliteFile } from "./data";

export type ReadFeedType = (reader: ReaderType, limit: number) => PostType[] | Promise<PostType[]>;

/**
 * The three rules, spelled out in SQL. The statement is kept on both databases. SQLite still compiles it again for
 * each run with a plain `?`, and not with `+?`.
 */
export function openFeed(columns: string, placeholder: "?" | "+?"): ReadFeedType {
  const write = (org: string, author: string, limit: string): string =>
    `select ${columns} from posts where (org = ${org} and state = 'open' or author = ${author}) ` +
    `and state <> 'removed' order by id desc limit ${limit}`;
  if (sqliteFile) {
    const text = write(placeholder, placeholder, placeholder);
    const statement = new Database(sqliteFile).query<PostType, number[]>(text);
    return ({ org, id }, limit) => statement.all(org, id, limit);
  }
  const sql = new SQL(databaseUrl);
  const text = write("$1", "$2", "$3");
  return ({ org, id }, limit) => sql.unsafe(text, [org, id, limit]);
}
