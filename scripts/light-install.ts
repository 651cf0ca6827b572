import { existsSync } from "node:fs";
import { join } from "node:path";
import { install, root } from "./workspace.js";

/**
 * Installs the locked libraries of the kit and of Conduit, with no development tool and no optional peer.
 * A clone that has everything is kept whole and brought up to date, since a partial install would unlink its apps.
 */
export function installLightly(): void {
  if (existsSync(join(root, "node_modules/benchmarks"))) {
    install();
    return;
  }
  // Conduit is a development dependency, so that users do not get it. For this one install it is made an optional one.
  const conduit = ["--no-save", "--optional", "conduit@file:apps/conduit"];
  const command = [process.execPath, "add", "--omit=dev", "--omit=peer", ...conduit];
  const { success, stderr } = Bun.spawnSync(command, { cwd: root });
  if (success) return;
  console.error(`The dependencies could not be installed:\n${stderr}`);
  process.exit(1);
}
