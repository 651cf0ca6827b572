export { addressOf, isLocal } from "./address.js";
export { provideDatabase } from "./injection.js";
export { locate } from "./location.js";
export { readSqlite } from "./read-sqlite.js";
export { isInTransaction, managed, withSession } from "./session.js";
