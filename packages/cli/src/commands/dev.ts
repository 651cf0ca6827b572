import { existsSync } from "node:fs";
import { defineCommand } from "../frame/command.js";
import { outArgument } from "../generate/output-folder.js";
import { loadApp } from "../load-app.js";
import { restartOnChange } from "../serve/restart-on-change.js";
import { serveFlags } from "../serve/settings.js";
import { stopRequest } from "../serve/spawn-server.js";

export default defineCommand({
  description: "Migrate, generate the client and serve; and follow every change",
  examples: [
    "bannock dev",
    "bannock dev --port 4000 --no-generate",
    "bannock dev --ignore uploads --ignore scripts/*.json",
  ],
  args: {
    ...serveFlags,
    out: outArgument,
    generate: { type: "boolean", default: true, description: "Write the client before serving" },
    ignore: {
      type: "string",
      multiple: true,
      valueHint: "glob",
      description: "Files or folders whose changes restart nothing; may be repeated",
    },
  },
  skipsEnvFiles: true,
  async run({ args: { app, port, host, migrate, generate, out, ignore } }) {
    // Reports the wrong folder once, in place of watching it.
    if (!existsSync(app)) await loadApp(app);
    const settings = { app, port, host, migrate, out: generate ? out : undefined };
    return restartOnChange({ mode: "development", ...settings }, ignore, stopRequest());
  },
});
