export { addressOf, isLocal } from "./address.js";
export { provideDatabase } from "./injection.js";
export { connectToChange, connectToRead } from "./schema-tools/connect.js";
export { schemaToolsFor } from "./schema-tools/index.js";
export { type ScriptStatementType, splitScript } from "./schema-tools/split-script.js";
export type { ISchemaTools } from "./schema-tools/types.js";
export { isInTransaction, managed } from "./session.js";
