import { fileURLToPath } from "node:url";
import { fault } from "../translation-exception.js";
import type { CatalogueType } from "../translator/catalogue.js";
import { listFiles } from "./folder.js";
import { readFileLocale, readLocaleFiles } from "./locale-files.js";
import { readLocaleFolders } from "./locale-folders.js";
import type { GroupType } from "./read-file.js";

/** Locale files decide the layout: beside them a subfolder is an archive. Beside locale folders, a file is a list or a setting. */
function readFolder(folder: string): Map<string, GroupType> {
  const files = listFiles(folder);
  if (files.some(readFileLocale)) return readLocaleFiles(files);
  const catalogues = readLocaleFolders(folder);
  return catalogues.size > 0 ? catalogues : readLocaleFiles(files);
}

/**
 * Reads a folder of JSON or YAML catalogues as a translator's `sources`: `<locale>.json`, i18next's
 * `<locale>/<namespace>.json`, or Rails's `<topic>.<locale>.yml`. `Catalogue` is the type that `bannock i18n types` writes.
 *
 * @example
 * const translator = createTranslator({ defaultLocale: "en", sources: loadSources("locales") });
 */
export function loadSources<Catalogue extends object = CatalogueType>(
  folder: string | URL,
): Record<string, Catalogue> {
  const path = typeof folder === "string" ? folder : fileURLToPath(folder);
  const catalogues = readFolder(path);
  if (catalogues.size === 0) {
    throw fault(
      "E_CATALOGUE_FILE",
      `${path} has no catalogue: expected files such as en.json, pt-BR.yaml or en/common.json`,
    );
  }
  return Object.fromEntries(catalogues) as Record<string, Catalogue>;
}
