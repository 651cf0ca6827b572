import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

const SECRET_FILE = "data/app-secret";

/** Written aside and then linked, so that processes which start together all read one whole secret. */
function makeSecretFile(): void {
  const own = `${SECRET_FILE}.${crypto.randomUUID()}`;
  mkdirSync(dirname(SECRET_FILE), { recursive: true });
  writeFileSync(own, randomBytes(32).toString("hex"), { mode: 0o600 });
  try {
    linkSync(own, SECRET_FILE);
  } catch (error) {
    if (!existsSync(SECRET_FILE)) throw error;
  } finally {
    rmSync(own);
  }
}

/** `APP_SECRET`, or else one that is made on first use and kept. */
export function loadSecret(): string {
  if (Bun.env.APP_SECRET) return Bun.env.APP_SECRET;
  if (!existsSync(SECRET_FILE)) makeSecretFile();
  return readFileSync(SECRET_FILE, "utf8").trim();
}
