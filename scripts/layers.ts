import { readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { dirname, join } from "node:path";

/** A package imports only from those in an earlier row. */
const layers = [
  ["common", "exception"],
  ["container", "validation", "translation", "client", "redis"],
  ["database"],
  ["permission", "migrations"],
  ["http", "react"],
  ["routing"],
  ["socket", "policy", "codegen"],
  ["app"],
  ["cli"],
];

type ManifestType = Partial<Record<"exports" | "imports" | "dependencies" | "peerDependencies", object>>;

const layerOf = (name: string): number => layers.findIndex((layer) => layer.includes(name));

function manifestAt(folder: string): ManifestType {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

/** Types count too, so the transpiler, which drops them, is helped by a pattern. */
function importsOf(file: string): string[] {
  const source = readFileSync(file, "utf8").replace(/^#!.*/, "");
  const typed = source
    .replace(/^(import|export) type (?=[{*])/gm, "$1 ")
    .replace(/([{,]\s*)type (?=\w+\s*(,|}|as ))/g, "$1");
  const transpiler = new Bun.Transpiler({ loader: file.endsWith("x") ? "tsx" : "ts" });
  return transpiler.scanImports(typed).flatMap(({ path, kind }) => (kind === "require-call" ? [] : [path]));
}

function faultOf(root: string, file: string, specifier: string): string | undefined {
  const [kind = "", owner = ""] = file.split("/");
  if (specifier.startsWith(".")) {
    return join(dirname(file), specifier).startsWith(`${kind}/${owner}/`)
      ? undefined
      : "leaves its own folder";
  }
  if (/^(bun$|bun:|node:)/.test(specifier) || builtinModules.includes(specifier)) return undefined;
  const { dependencies, peerDependencies, imports } = manifestAt(join(root, kind, owner));
  const [, name = "", subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  if (!(name in { ...dependencies, ...peerDependencies, ...imports }))
    return "is not named in its package.json";
  if (!name.startsWith("@bannock/")) return undefined;
  if (kind === "apps") return "is not something that users can import";
  const target = name.slice("@bannock/".length);
  if (layerOf(target) === -1 || layerOf(target) >= layerOf(owner)) return "is not in a lower layer";
  const { exports = {} } = manifestAt(join(root, "packages", target));
  return `.${subpath}` in exports ? undefined : "is not an entry of that package";
}

/** Each import in the source of a package or an app that breaks the layers, as a sentence. */
export function layerFaults(root: string): string[] {
  const files = [...new Bun.Glob("{packages,apps}/*/src/**/*.{ts,tsx}").scanSync(root)];
  return files
    .filter((file) => !/\.test\.tsx?$|\/fixtures\//.test(file))
    .flatMap((file) =>
      importsOf(join(root, file)).flatMap((specifier) => {
        const fault = faultOf(root, file, specifier);
        return fault ? [`${file}: ${specifier} ${fault}`] : [];
      }),
    )
    .sort();
}
