import { join, posix } from "node:path";
import { root } from "../workspace.js";
import { builtPath, type PackageType } from "./packages.js";

const INNER_IMPORT = /(?<=\b(?:from |import |import\()["'])@bannock\/[\w/-]+/g;

/** The built file of each inner entry, by its specifier. */
function entriesOf(packages: PackageType[]): Map<string, string> {
  return new Map(
    packages.flatMap(({ name, folder, exports = {} }) =>
      Object.entries(exports).map(([entry, source]) => [
        posix.join(name, entry),
        builtPath(posix.join(folder, source)),
      ]),
    ),
  );
}

/** Writes JavaScript and declarations to `dist`, in which the packages import each other by relative path. */
export async function compile(dist: string, packages: PackageType[]): Promise<void> {
  const tsc = join(root, "node_modules/.bin/tsc");
  const config = join(import.meta.dir, "tsconfig.build.json");
  const { exitCode } = await Bun.$`${process.execPath} ${tsc} -p ${config} --outDir ${dist}`.nothrow();
  if (exitCode !== 0) throw new Error("The source does not compile, so nothing was packed.");
  const entries = entriesOf(packages);
  for (const path of new Bun.Glob("**/*.{js,d.ts}").scanSync(dist)) {
    const file = Bun.file(join(dist, path));
    const linked = (await file.text()).replace(INNER_IMPORT, (specifier) => {
      const target = entries.get(specifier);
      if (!target) throw new Error(`${path} imports ${specifier}, which no package exports.`);
      return posix.relative(posix.dirname(`dist/${path}`), target).replace(/^(?!\.\.\/)/, "./");
    });
    await file.write(linked);
  }
}
