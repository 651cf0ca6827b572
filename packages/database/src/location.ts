import { resolve } from "node:path";
import { SQL } from "bun";
import { DatabaseException } from "./errors.js";

const DEFAULT_URL = "sqlite://data/app.db";
const SERVER_URL = /^(postgres(ql)?|mysql2?|mariadb):\/\//i;
const SQLITE_PREFIX = /^(sqlite|file):(\/\/)?/i;
const BARE_PATH = /^(\.{0,2}\/|[a-z]:\\)|^[^:@=]+\.(db|sqlite3?)(\?|$)/i;

export type SqliteLocationType = {
  kind: "sqlite";
  /** Absolute, or `:memory:`. */
  filename: string;
  /** The URL's `mode`: `ro`, `rw` or `rwc`. */
  mode: string;
};
export type LocationType = SqliteLocationType | { kind: "server"; url: string };

function locateSqlite(url: string): SqliteLocationType {
  const [address = "", query] = url.split("?");
  const mode = new URLSearchParams(query).get("mode") ?? "rwc";
  const path = /^file:\/\/\//i.test(address)
    ? Bun.fileURLToPath(address)
    : address.replace(SQLITE_PREFIX, "");
  if (path === ":memory:" || address === "sqlite:memory" || mode === "memory") {
    return { kind: "sqlite", filename: ":memory:", mode: "rwc" };
  }
  if (path === "" || !["ro", "rw", "rwc"].includes(mode)) {
    throw new DatabaseException(
      "E_DATABASE_URL",
      "An SQLite URL needs a file, as in sqlite://data/app.db, and its mode can be ro, rw, rwc or memory.",
    );
  }
  return { kind: "sqlite", filename: resolve(path), mode };
}

/** Reads the URL, else `DATABASE_URL`, else the default. No error repeats it: it may hold a password. */
export function locate(given?: string | URL): LocationType {
  const url = String(given || process.env.DATABASE_URL || DEFAULT_URL).trim();
  if (SERVER_URL.test(url)) {
    // An unescaped / ? or # in a password ends the host early, and the rest would be shown as a name.
    if (!/^[^/]*\/\/[^/?#@]*(\/[^?]*|#.*|\?[^=]*)@/.test(url)) return { kind: "server", url };
    throw malformed();
  }
  if (url === ":memory:" || SQLITE_PREFIX.test(url) || BARE_PATH.test(url)) return locateSqlite(url);
  throw new DatabaseException(
    "E_DATABASE_URL",
    "The database URL must start with sqlite://, postgres://, mysql:// or mariadb://.",
  );
}

function malformed(detail = ""): DatabaseException {
  return new DatabaseException(
    "E_DATABASE_URL",
    `The database URL is not valid${detail}. Write it as postgres://user:password@host:port/database, ` +
      "and percent-encode any / ? # @ or % in the password.",
  );
}

/** Bun's client for a server. It opens nothing until its first query. */
export function serverClient(url: string, options: SQL.PostgresOrMySQLOptions = {}): SQL {
  try {
    return new SQL(url, options);
  } catch (error) {
    const aboutAnOption = error instanceof Error && "code" in error && error.code === "ERR_INVALID_ARG_VALUE";
    throw malformed(aboutAnOption ? ` (${error.message})` : "");
  }
}

/** Takes parameters of our own out of a server's URL, since Bun would send them to the server as settings. */
export function takeParameters<Name extends string>(
  url: string,
  names: Name[],
): { url: string; taken: Partial<Record<Name, string>> } {
  const taken: Partial<Record<Name, string>> = {};
  const start = url.indexOf("?");
  if (start === -1) return { url, taken };
  const others: string[] = [];
  for (const pair of url.slice(start + 1).split("&")) {
    const [key = "", value = ""] = pair.split("=");
    const name = names.find((known) => known.toLowerCase() === key.toLowerCase());
    if (name) taken[name] = value;
    else others.push(pair);
  }
  const address = url.slice(0, start);
  return { url: others.length > 0 ? `${address}?${others.join("&")}` : address, taken };
}
