import { builtPath, type PackageType } from "./packages.js";

type ManifestType = {
  name: string;
  version: string;
  files: string[];
  bin: Record<string, string>;
  exports: Record<string, unknown>;
  dependencies: Record<string, string>;
  [field: string]: unknown;
};

function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function builtEntry(source: unknown): unknown {
  if (typeof source !== "string" || !source.endsWith(".ts")) return source;
  return { types: builtPath(source, ".d.ts"), default: builtPath(source) };
}

/** The root's package.json, for one package of built files. */
export function releaseManifest(source: ManifestType, packages: PackageType[]): ManifestType {
  const { resolutions, scripts, devDependencies, ...kept } = source;
  const own = packages.map(({ name }) => name);
  return {
    ...kept,
    exports: mapValues(source.exports, builtEntry),
    bin: mapValues(source.bin, builtPath),
    files: ["dist/**", ...source.files.filter((pattern) => !/^!?packages\//.test(pattern))],
    // The inner package.json files, which told bundlers this, are not shipped.
    sideEffects: packages
      .filter(({ sideEffects }) => sideEffects !== false)
      .map(({ folder }) => `${builtPath(folder)}/**`),
    dependencies: Object.fromEntries(
      Object.entries(source.dependencies).filter(([name]) => !own.includes(name)),
    ),
  };
}
