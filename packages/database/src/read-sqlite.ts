import type { SQL } from "bun";
import { Connection } from "./connection.js";
import { createHandle } from "./handle.js";
import type { SqliteLocationType } from "./location.js";
import { SqliteDriver } from "./sqlite-driver.js";

/** Opens an SQLite file and leaves its journal mode alone, so that opening it writes nothing. */
export function readSqlite(location: SqliteLocationType): SQL {
  return createHandle(new Connection(new SqliteDriver(location, {}, false)));
}
