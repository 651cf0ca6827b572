import { join } from "node:path";
import { migrationUp } from "bannock/migrations";
import app from "./app";
import { database } from "./database";
import { addSamples } from "./samples/add-samples";

await migrationUp({ sql: database, dir: join(import.meta.dir, "../migrations") });
await addSamples(database);
const server = await app.listen({ hostname: Bun.env.BIND_ADDRESS || undefined });
console.log(`Conduit is running at ${server.url}`);
