export {
  type MigrationAdoptedType,
  type MigrationAdoptOptionsType,
  migrationAdopt,
} from "./commands/adopt.js";
export { type MigrationCreateOptionsType, migrationCreate } from "./commands/create.js";
export { type MigrationDownOptionsType, migrationDown, migrationRedo } from "./commands/down.js";
export {
  type MigrationRepairOptionsType,
  type MigrationRepairType,
  migrationRepair,
} from "./commands/repair.js";
export { migrationStatus } from "./commands/status.js";
export { type MigrationUpOptionsType, migrationUp } from "./commands/up.js";
export {
  type MigrationVerdictType,
  type MigrationVerifyOptionsType,
  migrationVerify,
} from "./commands/verify.js";
export { decorator, getMigrations } from "./decorator.js";
export { MigrationException } from "./errors.js";
export { createMigrationTable } from "./run/history.js";
export type {
  IMigration,
  MigrationClassType,
  MigrationOptionsType,
  MigrationResultType,
  MigrationStatusType,
} from "./types.js";
export { generateMigrationVersion } from "./version.js";
