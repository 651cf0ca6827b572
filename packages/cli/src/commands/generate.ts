import { defineCommand } from "../frame/command.js";
import { print } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { generate } from "../generate/generate.js";
import { outArgument } from "../generate/output-folder.js";
import { generateOnChange } from "../generate/watch.js";
import { appArgument } from "../load-app.js";

export default defineCommand({
  description: "Write a typed client, React hooks, route names and OpenAPI from the app's routes",
  examples: [
    "bannock generate",
    "bannock generate --app src/app.ts --out src/api --watch",
    "bannock generate --check",
  ],
  args: {
    app: appArgument,
    out: outArgument,
    watch: { type: "boolean", description: "Generate again whenever a source file changes" },
    check: { type: "boolean", description: "Write nothing, and fail if the files are out of date" },
  },
  async run({ args }) {
    if (!args.watch) return generate(args);
    if (args.check) throw new UsageError("--watch writes the files and --check must not: choose one.");
    const stopped = new AbortController();
    for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => stopped.abort());
    print("Watching for changes. Press Ctrl+C to stop.");
    await generateOnChange(args, stopped.signal);
  },
});
