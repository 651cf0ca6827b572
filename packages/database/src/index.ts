export { afterCommit } from "./after-commit.js";
export { type ConnectOptionsType, connect } from "./connect.js";
export { type DialectType, dialectOf } from "./dialect.js";
export { DatabaseException } from "./errors.js";
export { Database } from "./injection.js";
export { isDatabaseUnavailable } from "./unavailable.js";
export { isForeignKeyViolation, isUniqueViolation, type ViolationType, violationOf } from "./violations.js";
