import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { kitFolder } from "../kit.js";

const TEMPLATE = join(kitFolder, "templates/app");

/** What running the template in place leaves there. */
const LEFTOVERS = ["node_modules", "data", ".env", "bun.lock"];

function pathsBelow(folder: string): string[] {
  return readdirSync(join(TEMPLATE, folder), { withFileTypes: true })
    .filter(({ name }) => !LEFTOVERS.includes(name))
    .flatMap((entry) =>
      entry.isDirectory() ? pathsBelow(join(folder, entry.name)) : join(folder, entry.name),
    );
}

/** The starter's text files, by their path in the new app. */
export function starterFiles(): Map<string, string> {
  return new Map(
    pathsBelow(".").map((path) => {
      const text = readFileSync(join(TEMPLATE, path), "utf8");
      // Packers drop a .gitignore, and in the kit's repository Biome's config is a nested one.
      if (path === "_gitignore") return [".gitignore", text];
      return [path, path === "biome.json" ? text.replace(/^ *"root": false,\r?\n/m, "") : text];
    }),
  );
}

/** The starter's package.json, for an app in the folder `folderName` that depends on `kit`. */
export function manifestFor(template: string, folderName: string, kit: string): string {
  const manifest = JSON.parse(template);
  const words = folderName
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z\d]+/g);
  const name = words?.join("-") ?? manifest.name;
  // A package cannot depend on its namesake.
  manifest.name = name in { ...manifest.dependencies, ...manifest.devDependencies } ? `${name}-app` : name;
  manifest.dependencies.bannock = kit;
  return `${JSON.stringify(manifest, null, 2)}\n`;
}
