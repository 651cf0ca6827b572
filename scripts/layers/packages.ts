import { readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { dirname, join } from "node:path";
import { readImports } from "./imports.js";

/** A package imports only from those in an earlier row. */
const layers = [
  ["common", "exception"],
  ["container", "validation", "translation", "client", "redis"],
  ["database"],
  ["permission", "migrations"],
  ["http", "react", "kysely", "drizzle"],
  ["routing"],
  ["socket", "policy", "codegen"],
  ["app"],
  ["cli"],
];

type ManifestType = Partial<Record<"exports" | "imports" | "dependencies" | "peerDependencies", object>>;

const findLayer = (name: string): number => layers.findIndex((layer) => layer.includes(name));

function readManifest(folder: string): ManifestType {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

function judgeImport(root: string, file: string, specifier: string): string | undefined {
  const [kind = "", owner = ""] = file.split("/");
  if (specifier.startsWith(".")) {
    return join(dirname(file), specifier).startsWith(`${kind}/${owner}/`)
      ? undefined
      : "leaves its own folder";
  }
  if (/^(bun$|bun:|node:)/.test(specifier) || builtinModules.includes(specifier)) return undefined;
  const { dependencies, peerDependencies, imports } = readManifest(join(root, kind, owner));
  const [, name = "", subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  if (!(name in { ...dependencies, ...peerDependencies, ...imports })) {
    return "is not named in its package.json";
  }
  if (!name.startsWith("@bannock/")) return undefined;
  if (kind === "apps") return "is not something that users can import";
  const target = name.slice("@bannock/".length);
  if (findLayer(target) === -1 || findLayer(target) >= findLayer(owner)) return "is not in a lower layer";
  const { exports = {} } = readManifest(join(root, "packages", target));
  return `.${subpath}` in exports ? undefined : "is not an entry of that package";
}

/** Each import in the source of a package or an app that breaks the layers, as a sentence. */
export function findLayerFaults(root: string): string[] {
  const faults: string[] = [];
  for (const [file, specifiers] of readImports(root)) {
    for (const specifier of specifiers) {
      const fault = judgeImport(root, file, specifier);
      if (fault) faults.push(`${file}: ${specifier} ${fault}`);
    }
  }
  return faults.sort();
}
