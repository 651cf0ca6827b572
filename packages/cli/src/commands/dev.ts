import { existsSync } from "node:fs";
import { defineCommand } from "../frame/command.js";
import { outArgument } from "../generate/output-folder.js";
import { loadApp } from "../load-app.js";
import { restartOnChange } from "../serve/restart-on-change.js";
import { serveFlags } from "../serve/settings.js";
import { stopRequest } from "../serve/spawn-server.js";

export default defineCommand({
  description: "Migrate, generate the client and serve; and again on every change",
  examples: ["bannock dev", "bannock dev --port 4000 --no-generate"],
  args: {
    ...serveFlags,
    out: outArgument,
    generate: { type: "boolean", default: true, description: "Write the client before serving" },
  },
  skipsEnvFiles: true,
  async run({ args: { app, port, host, migrate, generate, out } }) {
    // Reports the wrong folder once, in place of watching it.
    if (!existsSync(app)) await loadApp(app);
    const settings = { app, port, host, migrate, out: generate ? out : undefined };
    return restartOnChange({ mode: "development", ...settings }, stopRequest());
  },
});
