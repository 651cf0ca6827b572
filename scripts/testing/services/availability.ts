import { chromiumPath, findBinary } from "./binaries.js";

type RequirementType = { isMet(): boolean; remedy: string };

const installed = (...names: string[]): boolean => names.every(findBinary);
const hasPostgres = (): boolean => installed("initdb", "postgres");
const hasRedis = (): boolean => installed("redis-server");

const requirements = {
  sqlite: { isMet: () => true, remedy: "" },
  postgres: {
    isMet: () => Boolean(process.env.TEST_POSTGRES_URL) || hasPostgres(),
    remedy: "install PostgreSQL (apt install postgresql) or set TEST_POSTGRES_URL",
  },
  mysql: {
    isMet: () => Boolean(process.env.TEST_MYSQL_URL) || installed("mariadb-install-db", "mariadbd"),
    remedy: "install MariaDB (apt install mariadb-server) or set TEST_MYSQL_URL",
  },
  redis: {
    isMet: () => Boolean(process.env.TEST_REDIS_URL) || hasRedis(),
    remedy: "install Redis (apt install redis-server) or set TEST_REDIS_URL",
  },
  chromium: {
    isMet: () => chromiumPath() !== undefined,
    remedy: "install Chromium (apt install chromium) or set CHROMIUM_PATH",
  },
  nginx: { isMet: () => installed("nginx"), remedy: "install nginx (apt install nginx)" },
  pgbouncer: { isMet: () => installed("pgbouncer"), remedy: "install PgBouncer (apt install pgbouncer)" },
  "private-postgres": { isMet: hasPostgres, remedy: "install PostgreSQL (apt install postgresql)" },
  "private-redis": { isMet: hasRedis, remedy: "install Redis (apt install redis-server)" },
} satisfies Record<string, RequirementType>;

/** A `private-` need is a server that a test may stop, so a URL from the environment does not meet it. */
export type NeedType = keyof typeof requirements;

const announced = new Set<NeedType>();

/**
 * Whether tests with this need can run. With `REQUIRE_SERVICES=1`, an unmet need is an error.
 *
 * @example
 * describe.skipIf(!available("redis"))("two nodes", () => {});
 */
export function available(need: NeedType): boolean {
  const { isMet, remedy } = requirements[need];
  if (isMet()) return true;
  if (process.env.REQUIRE_SERVICES === "1") throw new Error(`Tests need ${need}: ${remedy}.`);
  if (!announced.has(need)) console.warn(`Skipping the tests that need ${need}. To run them, ${remedy}.`);
  announced.add(need);
  return false;
}
