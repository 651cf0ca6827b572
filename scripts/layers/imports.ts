import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** What each source file imports, as written. Files are named from the root. */
export type ImportsType = Map<string, string[]>;

/** Types count too, and the transpiler drops them. So they are first made to look like values. */
function scanImports(file: string): string[] {
  const source = readFileSync(file, "utf8").replace(/^#!.*/, "");
  const typed = source
    .replace(/\b(import|export) type (?=[{*]|\w+ from )/g, "$1 ")
    .replace(/([{,]\s*)type (?=\w+\s*(,|}|as ))/g, "$1");
  const transpiler = new Bun.Transpiler({ loader: file.endsWith("x") ? "tsx" : "ts" });
  const statements = transpiler.scanImports(typed).filter(({ kind }) => kind !== "require-call");
  const code = source.replace(/^\s*(\/\/|\/?\*).*/gm, "");
  const inlineTypes = [...code.matchAll(/\bimport\("(\.[^"]+)"\)/g)].map(([, path = ""]) => path);
  return [...new Set([...statements.map(({ path }) => path), ...inlineTypes])];
}

/** Reads the source of every package and app, less tests and their fixtures. */
export function readImports(root: string): ImportsType {
  const files = [...new Bun.Glob("{packages,apps}/*/src/**/*.{ts,tsx}").scanSync(root)]
    .filter((file) => !/\.test\.tsx?$|\/fixtures\//.test(file))
    .sort();
  return new Map(files.map((file) => [file, scanImports(join(root, file))]));
}

/** The source files that `file` imports by a relative path. */
export function listImportedFiles(imports: ImportsType, file: string): string[] {
  const relative = (imports.get(file) ?? []).filter((specifier) => specifier.startsWith("."));
  return relative.flatMap((specifier) => {
    const stem = join(dirname(file), specifier).replace(/\.[jt]sx?$/, "");
    const candidates = [".ts", ".tsx", ".d.ts", "/index.ts", "/index.tsx"].map((ending) =>
      join(stem + ending),
    );
    return candidates.find((candidate) => imports.has(candidate)) ?? [];
  });
}
