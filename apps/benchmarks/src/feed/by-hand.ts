import { Database } from "bun:sqlite";
import { SQL } from "bun";
import { databaseUrl, type PostType, type ReaderType, sqliteFile } from "./data";

export type ReadFeedType = (reader: ReaderType, limit: number) => PostType[] | Promise<PostType[]>;

let turn: Promise<void> | undefined;

function awaitEndOfTurn(): Promise<void> {
  turn ??= new Promise((resolve) =>
    setImmediate(() => {
      turn = undefined;
      resolve();
    }),
  );
  return turn;
}

/**
 * The three rules, spelled out in SQL. The statement is kept on both databases. Tuned, it has `+?` on SQLite, which
 * compiles a plain `?` again for each run; and on PostgreSQL the queries of one turn of the event loop go out together.
 */
export function openFeed(columns: string, style: "plain" | "tuned"): ReadFeedType {
  const write = (org: string, author: string, limit: string): string =>
    `select ${columns} from posts where (org = ${org} and state = 'open' or author = ${author}) ` +
    `and state <> 'removed' order by id desc limit ${limit}`;
  if (sqliteFile) {
    const placeholder = style === "tuned" ? "+?" : "?";
    const text = write(placeholder, placeholder, placeholder);
    const statement = new Database(sqliteFile).query<PostType, number[]>(text);
    return ({ org, id }, limit) => statement.all(org, id, limit);
  }
  const sql = new SQL(databaseUrl);
  const text = write("$1", "$2", "$3");
  const read: ReadFeedType = ({ org, id }, limit) => sql.unsafe(text, [org, id, limit]);
  return style === "tuned" ? (reader, limit) => awaitEndOfTurn().then(() => read(reader, limit)) : read;
}
