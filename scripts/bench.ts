import { findBinary } from "./testing/services/binaries.js";
import { startPrivateServer } from "./testing/services/private-server.js";
import { postgres } from "./testing/services/recipes.js";
import { install, runApp } from "./workspace.js";

install();
// The server and its folder go when this process does.
if (!process.env.TEST_POSTGRES_URL && findBinary("initdb") && findBinary("postgres")) {
  process.env.TEST_POSTGRES_URL = (await startPrivateServer(postgres)).url;
}
await runApp("benchmarks", "src/main.ts");
