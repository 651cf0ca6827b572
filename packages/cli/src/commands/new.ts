import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join, relative, resolve } from "node:path";
import { defineCommand } from "../frame/command.js";
import { paint, print } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { givenSpec, installedUrl, vendorKit } from "../new/kit-source.js";
import { manifestFor, starterFiles } from "../new/starter.js";

/** What an otherwise empty folder may hold. */
const HARMLESS = [".git", ".DS_Store", ".idea", ".vscode"];

function requireEmpty(dir: string): void {
  const found = statSync(dir, { throwIfNoEntry: false });
  if (!found || (found.isDirectory() && readdirSync(dir).every((name) => HARMLESS.includes(name)))) return;
  const fault = found.isDirectory() ? "is not empty" : "is a file";
  throw new UsageError(`${dir} ${fault}, so nothing was written. Name a new or empty folder.`);
}

function nextSteps(folder: string): string[] {
  const path = relative(".", folder).replace(/^-/, "./-");
  const quoted = /^[\p{L}\p{N}_./\\:-]+$/u.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
  // npx lends Bun for one command.
  const hasBun = (process.env.PATH ?? "")
    .split(delimiter)
    .some((entry) => !/_npx|node_modules|bun-node/.test(entry) && Bun.which("bun", { PATH: entry }));
  return [
    ...(hasBun ? [] : ["npm install --global bun"]),
    ...(path ? [`cd ${quoted}`] : []),
    "bun install",
    "bun dev",
  ];
}

export default defineCommand({
  description: "Make a full-stack app from the starter",
  examples: ["bannock new my-app", "bannock new my-app --kit git+file:///srv/bannock"],
  args: {
    dir: { type: "positional", required: true, description: "A new or empty folder" },
    kit: {
      type: "string",
      valueHint: "spec",
      description: "The git URL, tarball or folder to depend on (default: where this command came from)",
    },
  },
  skipsEnvFiles: true,
  async run({ args }) {
    const folder = resolve(args.dir);
    requireEmpty(args.dir || ".");
    const files = starterFiles();
    const kit = args.kit ? await givenSpec(args.kit, folder) : (installedUrl() ?? (await vendorKit(folder)));
    files.set("package.json", manifestFor(files.get("package.json") ?? "", basename(folder), kit));
    for (const [path, text] of files) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text, { flag: "wx" });
    }
    print(`${paint("green", "Created")} an app in ${folder}`);
    if (/^(git\+)?file:\//.test(kit)) {
      print(
        paint("dim", `It depends on ${kit}, which only this machine has. Its README says how to deploy it.`),
      );
    }
    const steps = nextSteps(folder).map((step) => `  ${paint("cyan", step)}`);
    print(`\nNext:\n\n${steps.join("\n")}\n\nThen open http://localhost:3000.`);
  },
});
