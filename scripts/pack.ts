// Builds the release tarball: `bun run pack [folder]`. It prints the tarball's path.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { compile } from "./pack/compile.js";
import { releaseManifest } from "./pack/manifest.js";
import { readPackages } from "./pack/packages.js";
import { install, root } from "./workspace.js";

async function pack(stage: string, destination: string): Promise<string> {
  const packages = await readPackages();
  const manifest = releaseManifest(await Bun.file(join(root, "package.json")).json(), packages);
  await compile(join(stage, "dist"), packages);
  for (const name of new Bun.Glob("{LICENSE,README.md,docs,templates}").scanSync({
    cwd: root,
    onlyFiles: false,
  })) {
    cpSync(join(root, name), join(stage, name), { recursive: true });
  }
  await Bun.write(join(stage, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  const tarball = join(destination, `${manifest.name}-${manifest.version}.tgz`);
  mkdirSync(destination, { recursive: true });
  await Bun.$`${process.execPath} pm pack --quiet --filename ${tarball}`.cwd(stage).quiet();
  return tarball;
}

if (!existsSync(join(root, "node_modules/typescript"))) install();
const stage = mkdtempSync(join(tmpdir(), "bannock-pack-"));
try {
  console.log(await pack(stage, resolve(process.argv[2] ?? root)));
} finally {
  rmSync(stage, { recursive: true, force: true });
}
