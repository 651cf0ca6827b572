import { container, type IContainer } from "@bannock/container";
import { SQL } from "bun";
import type * as Connecting from "./connect.js";

/**
 * The connection, as a type and as an injection token: the app's, the one being migrated, or else
 * `connect()`. It is another name for Bun's `SQL`, so a constructor may ask for either.
 *
 * @example
 * \@injectable()
 * class UserRepository {
 *   constructor(private sql: Database) {}
 * }
 */
export const Database: abstract new (...parameters: never[]) => SQL = SQL;
export type Database = SQL;

/** Every app registers this, so the drivers are loaded only when it is called. A factory cannot wait for `import()`. */
function connectByDefault(): SQL {
  return (require("./connect.js") as typeof Connecting).connect();
}

if (!container.isRegistered(Database)) container.register(Database, { useFactory: connectByDefault });

/** Makes `sql` the connection that `scope` injects. */
export function provideDatabase(scope: IContainer, sql: SQL): void {
  scope.registerInstance(Database, sql);
}
