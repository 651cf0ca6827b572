export { addressOf, isLocal } from "./address.js";
export { reportAfterCommitFailures } from "./after-commit.js";
export { provideDatabase } from "./injection.js";
export { locate } from "./location.js";
export { type ObservedQueryType, observeQueries } from "./observe.js";
export { isBehindPooler } from "./pooler.js";
export { readSqlite } from "./read-sqlite.js";
export { isInTransaction, managed, pingDatabase, withSession } from "./session.js";
export { afterOpenTransactions } from "./waiting-work.js";
