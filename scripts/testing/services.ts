import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { SQL } from "bun";
import { afterRun, outsideFolder } from "./scratch.js";
import { type PrivateServerType, type RecipeType, startPrivateServer } from "./services/private-server.js";
import { mariadb, pgbouncer, postgres, redis } from "./services/recipes.js";

export { available } from "./services/availability.js";
export { launchBrowser } from "./services/browser.js";
export { privateNginx } from "./services/nginx.js";

export const dialects = ["sqlite", "postgres", "mysql"] as const;

/** A PostgreSQL server for one test alone to stop and start. Needs `available("private-postgres")`. */
export function privatePostgres(): Promise<PrivateServerType> {
  return startPrivateServer(postgres);
}

/** A Redis server for one test alone to stop and start. Needs `available("private-redis")`. */
export function privateRedis(): Promise<PrivateServerType> {
  return startPrivateServer(redis);
}

/**
 * PgBouncer in transaction mode, in front of the PostgreSQL database at `url`. `settings` go into its
 * `[pgbouncer]` section. Needs `available("pgbouncer")`.
 */
export function privatePgbouncer(
  url: string,
  settings: Record<string, string | number> = {},
): Promise<PrivateServerType> {
  return startPrivateServer(pgbouncer(new URL(url), settings));
}

function shared(variable: string, recipe: RecipeType): () => Promise<string> {
  let started: Promise<PrivateServerType> | undefined;
  return async () => {
    const given = process.env[variable];
    if (given) return given;
    started ??= startPrivateServer(recipe);
    return (await started).url;
  };
}

/** The URL of the Redis server that all tests share. Keep to keys and channels with a prefix of your own. */
export const sharedRedis: () => Promise<string> = shared("TEST_REDIS_URL", redis);

const databaseServers = {
  postgres: {
    variable: "TEST_POSTGRES_URL",
    url: shared("TEST_POSTGRES_URL", postgres),
    drop: "with (force)",
  },
  mysql: { variable: "TEST_MYSQL_URL", url: shared("TEST_MYSQL_URL", mariadb), drop: "" },
};

async function administer(url: string, statement: string): Promise<void> {
  await using sql = new SQL(url, { max: 1 });
  await sql.unsafe(statement);
}

/** The URL of a new, empty database. */
export async function freshDatabase(dialect: (typeof dialects)[number]): Promise<string> {
  if (dialect === "sqlite") return `sqlite://${join(await outsideFolder(), "test.db")}`;
  const server = databaseServers[dialect];
  const serverUrl = await server.url();
  const name = `bannock_test_${randomBytes(8).toString("hex")}`;
  await administer(serverUrl, `create database ${name}`);
  // A private server goes with all its databases.
  if (process.env[server.variable]) {
    afterRun(() => administer(serverUrl, `drop database if exists ${name} ${server.drop}`));
  }
  const url = new URL(serverUrl);
  url.pathname = `/${name}`;
  return url.href;
}
