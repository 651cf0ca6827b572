import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseTag } from "../locale/tag.js";
import { fault } from "../translation-exception.js";

/** `stem` is the name without its extension. For a file in a subfolder it is a path, such as `admin/users`. */
export type FileType = { path: string; stem: string };

/** Notepad adds `.txt` to a name, and Windows then hides it. */
const catalogueName = /^(.*?)\.(json|ya?ml)(\.txt)?$/i;
/** Also ends a link that leads to its own folder. */
const maxFolderDepth = 8;

function listNames(folder: string): string[] {
  try {
    // Editors and macOS leave hidden copies beside a file.
    return readdirSync(folder)
      .filter((name) => !/^[.~#]/.test(name))
      .sort();
  } catch (error) {
    const reason = (error as { code?: string }).code;
    if (reason === "ENOENT") throw fault("E_CATALOGUE_FILE", `There is no folder ${folder}`);
    if (reason === "ENOTDIR") {
      throw fault("E_CATALOGUE_FILE", `${folder} is not a folder. Name the folder that holds the catalogues`);
    }
    throw fault("E_CATALOGUE_FILE", `Cannot read the folder ${folder}`, error);
  }
}

export function listSubfolders(folder: string): string[] {
  return listNames(folder).filter((name) =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory(),
  );
}

/** The JSON and YAML files that lie in `folder` itself. */
export function listFiles(folder: string): FileType[] {
  return listNames(folder).flatMap((name) => {
    const stem = catalogueName.exec(name)?.[1];
    return stem === undefined ? [] : [{ path: join(folder, name), stem }];
  });
}

export function listFilesDeeply(folder: string, depth = 0): FileType[] {
  if (depth > maxFolderDepth) {
    throw fault("E_CATALOGUE_FILE", `${folder} lies more than ${maxFolderDepth} folders deep. Move it up`);
  }
  const below = listSubfolders(folder).flatMap((name) =>
    listFilesDeeply(join(folder, name), depth + 1).map(({ path, stem }) => ({
      path,
      stem: `${name}/${stem}`,
    })),
  );
  return [...listFiles(folder), ...below];
}

/** The locale that a file, a folder or a root key is named after, in canonical spelling. */
export function readLocale(name: string): string | undefined {
  // Transifex and Weblate write a script or a variant as gettext does: `sr@latin`, `ca@valencia`.
  const tag = parseTag(
    name
      .replace(/@latin$/i, "-Latn")
      .replace(/@cyrillic$/i, "-Cyrl")
      .replace("@", "-"),
  );
  // `common` and `english` are well-formed tags, but name no language.
  return tag && /^[a-z]{2,3}$/.test(tag.language) ? tag.name : undefined;
}

export function notALocale(path: string, name: string): Error {
  return fault(
    "E_CATALOGUE_FILE",
    `${path}: '${name}' is not a language tag such as en or pt-BR. Rename or move it`,
  );
}

export function bothAre(what: string, first: string, second: string): Error {
  return fault("E_CATALOGUE_FILE", `${first} and ${second} are both ${what}. Keep one`);
}
