import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { Exception } from "@bannock/exception";
import { UsageError } from "../frame/usage-error.js";
import { kitFolder, kitVersion } from "../kit.js";

const VENDOR_FOLDER = "vendor";

/** A git or HTTP URL, or a git host's shorthand. Never a bare version, which would ask a registry. */
const URL_SPEC = /^(git(\+\w+)?:|https?:|ssh:|git@|(github|gitlab|bitbucket):)/;
const PATH_SPEC = /^(file:|\.{1,2}([/\\]|$)|~?[/\\]|[a-z]:\\)|\.(tgz|tar\.gz)$/i;

/** `--kit`, as a dependency. A path is made absolute, since the app's folder is not the working one. */
export async function givenSpec(given: string, app: string): Promise<string> {
  const spec = given.replace(/^bannock@/, "");
  if (URL_SPEC.test(spec) || !(PATH_SPEC.test(spec) || existsSync(spec))) return spec;
  const path = spec.startsWith("file:///") ? fileURLToPath(spec) : spec.replace(/^file:/, "");
  const absolute = resolve(path.replace(/^~(?=\/)/, homedir()));
  // Installed as a folder, the kit's packages would each be there twice, with two identities for every class.
  if (existsSync(join(absolute, "package.json"))) return vendorKit(app, absolute);
  if (existsSync(absolute)) return `file:${absolute}`;
  throw new UsageError(
    `--kit names ${absolute}, which does not exist. Give a tarball, a folder or a git URL.`,
  );
}

/** The URL that this copy was installed from. `bunx`, `npx` and global installs record it as projects do. */
export function installedUrl(): string | undefined {
  const [project = "", ...below] = kitFolder.split(`${sep}node_modules${sep}`);
  const manifest = join(project, "package.json");
  if (below.length === 0 || !existsSync(manifest)) return undefined;
  const { dependencies, devDependencies } = JSON.parse(readFileSync(manifest, "utf8"));
  const spec = dependencies?.bannock ?? devDependencies?.bannock;
  return URL_SPEC.test(spec) ? spec : undefined;
}

/** Packs a copy of the kit into the app, which then installs on any machine. Gives the dependency. */
export async function vendorKit(app: string, kit = kitFolder): Promise<string> {
  const folder = join(app, VENDOR_FOLDER);
  const packed = join(folder, "bannock.tgz");
  mkdirSync(folder, { recursive: true });
  const command = [process.execPath, "pm", "pack", "--ignore-scripts", "--quiet", "--filename", packed];
  const { success, stderr } = Bun.spawnSync(command, { cwd: kit });
  if (!success) {
    const message = `The kit in ${kit} could not be packed, so name one with --kit. ${stderr}`.trim();
    throw new Exception(message, { code: "E_KIT_PACK", expose: false });
  }
  // Package managers cache a tarball by its name, and two copies of one version may differ.
  const name = `bannock-${kitVersion(kit)}-${Bun.hash(await Bun.file(packed).bytes())
    .toString(16)
    .slice(0, 8)}.tgz`;
  renameSync(packed, join(folder, name));
  return `file:${VENDOR_FOLDER}/${name}`;
}
