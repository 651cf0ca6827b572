import { defineCommand } from "../frame/command.js";
import { serveFlags } from "../serve/settings.js";
import { serverSpawner, stopRequest } from "../serve/spawn-server.js";

export default defineCommand({
  description: "Migrate, and serve the app in production",
  examples: ["bannock start", "bannock start --port 8080 --no-migrate"],
  args: serveFlags,
  skipsEnvFiles: true,
  async run({ args: { app, port, host, migrate } }) {
    const stopping = stopRequest();
    const server = serverSpawner({ mode: "production", app, port, host, migrate })();
    stopping.addEventListener("abort", () => server.kill("SIGTERM"));
    const exitCode = await server.exited;
    // Before it listens, the server has no handler for the signal that it was passed.
    const wasStoppedEarly = stopping.aborted && ["SIGTERM", "SIGINT"].includes(String(server.signalCode));
    return wasStoppedEarly ? 0 : exitCode;
  },
});
