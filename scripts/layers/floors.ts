import { type ImportsType, listImportedFiles } from "./imports.js";

const APP = "packages/app/src/";

/** `core`, `features/<name>`, or `top` for every other file of the package. */
function findRoom(file: string): string {
  return /^(core|features\/[^/]+)\//.exec(file.slice(APP.length))?.[1] ?? "top";
}

/** Inside `app`, the top may import anything, a feature only itself and the core, and the core only itself. */
export function findFloorFaults(imports: ImportsType): string[] {
  const faults: string[] = [];
  for (const file of imports.keys()) {
    const room = findRoom(file);
    if (!file.startsWith(APP) || room === "top") continue;
    for (const imported of listImportedFiles(imports, file)) {
      const other = findRoom(imported);
      if (other !== room && other !== "core") faults.push(`${file}: ${room} may not import ${imported}`);
    }
  }
  return faults;
}
