import { existsSync } from "node:fs";
import type { SQL } from "bun";
import { connect, QUEUE_TIMEOUT_SECONDS } from "./connect.js";
import { Connection } from "./connection.js";
import { createHandle } from "./handle.js";
import { locate } from "./location.js";
import { SqliteDriver } from "./sqlite-driver.js";

/** Like `connect`, but reading through it changes nothing: an SQLite file that is missing reads as empty. */
export function connectToRead(url?: string): SQL {
  const location = locate(url);
  if (location.kind === "server") return connect(location.url);
  if (!existsSync(location.filename)) return connect(":memory:");
  return createHandle(new Connection(new SqliteDriver(location, {}, false), QUEUE_TIMEOUT_SECONDS));
}
