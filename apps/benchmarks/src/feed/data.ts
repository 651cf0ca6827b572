export type ReaderType = { id: number; org: number };

export type PostType = {
  id: number;
  org: number;
  author: number;
  state: string;
  title: string;
  likes: number;
  /** These two stay on the server. */
  note: string;
  ip: string;
};

export const SECRET = "a secret that only this benchmark has any use for";

/** Set by the harness: a PostgreSQL URL, or `sqlite://` and the path of a file. */
export const databaseUrl: string = process.env.DATABASE_URL ?? "";

export const sqliteFile: string | undefined = /^sqlite:\/\/(.+)/.exec(databaseUrl)?.[1];
