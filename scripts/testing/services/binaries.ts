import { existsSync, readdirSync } from "node:fs";
import { delimiter } from "node:path";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";

/** Debian keeps server binaries off an ordinary user's PATH. */
function searchPath(): string {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const newestFirst = versions.sort((a, b) => Number(b) - Number(a));
  const postgres = newestFirst.map((version) => `${DEBIAN_POSTGRES}/${version}/bin`);
  return [process.env.PATH ?? "", ...postgres, "/usr/sbin"].join(delimiter);
}

export function findBinary(name: string): string | undefined {
  return Bun.which(name, { PATH: searchPath() }) ?? undefined;
}

export function binary(name: string): string {
  const path = findBinary(name);
  if (!path) throw new Error(`${name} is not installed. Guard this test with available().`);
  return path;
}

export function chromiumPath(): string | undefined {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  return process.env.CHROMIUM_PATH || names.map(findBinary).find(Boolean);
}
