import { dirname, join } from "node:path";
import { root } from "../workspace.js";

export type PackageType = {
  name: string;
  /** From the root, such as `packages/app`. */
  folder: string;
  exports?: Record<string, string>;
  sideEffects?: boolean;
};

export function readPackages(): Promise<PackageType[]> {
  const manifests = [...new Bun.Glob("packages/*/package.json").scanSync(root)].sort();
  return Promise.all(
    manifests.map(async (path) => ({ ...(await Bun.file(join(root, path)).json()), folder: dirname(path) })),
  );
}

/** Where the release has a source file or folder: `packages/app/src/index.ts` is `./dist/app/src/index.js`. */
export function builtPath(source: string, extension = ".js"): string {
  return source.replace(/^(\.\/)?packages\//, "./dist/").replace(/\.tsx?$/, extension);
}
