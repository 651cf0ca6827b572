import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isObjectOrList } from "@bannock/common/objects";
import { parseTag } from "../locale/tag.js";
import { fault } from "../translation-exception.js";
import type { CatalogueType } from "../translator/catalogue.js";
import { decode } from "./decode.js";
import { FileProblem } from "./file-problem.js";
import { parseJson } from "./parse-json.js";
import { parseYaml } from "./parse-yaml.js";

const code = "E_CATALOGUE_FILE";
const maxFileMebibytes = 16;
/** Notepad adds `.txt` to a name, and Windows then hides it. */
const catalogueName = /^(.*?)\.(json|ya?ml)(\.txt)?$/i;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    const reason = (error as { code?: string }).code;
    if (reason === "ENOENT") throw fault(code, `There is no folder ${folder}`);
    if (reason === "ENOTDIR")
      throw fault(code, `${folder} is not a folder. Name the folder that holds the catalogues`);
    throw fault(code, `Cannot read the folder ${folder}`, error);
  }
}

/** The path of each locale's file. */
function findFiles(folder: string): Map<string, string> {
  const files = new Map<string, string>();
  for (const name of namesIn(folder)) {
    const stem = catalogueName.exec(name)?.[1];
    // Editors and macOS leave hidden copies beside a file.
    if (stem === undefined || /^[.~#]/.test(name)) continue;
    const path = join(folder, name);
    const tag = parseTag(stem);
    // `common` and `english` are well-formed tags, but name no language.
    if (!tag || !/^[a-z]{2,3}$/.test(tag.language)) {
      throw fault(
        code,
        `${path}: '${stem}' is not a language tag such as en or pt-BR. Rename or move the file`,
      );
    }
    const other = files.get(tag.name);
    if (other) throw fault(code, `${other} and ${path} are both the catalogue for ${tag.name}. Keep one`);
    files.set(tag.name, path);
  }
  if (files.size === 0)
    throw fault(code, `${folder} has no catalogue: expected files such as en.json or pt-BR.yaml`);
  return files;
}

/** Rails puts a YAML catalogue under its locale's name. */
function withoutLocaleKey(content: unknown, locale: string): unknown {
  const [only, second] = isObjectOrList(content) ? Object.entries(content) : [];
  return only && !second && isObjectOrList(only[1]) && parseTag(only[0])?.name === locale ? only[1] : content;
}

function readCatalogue(path: string, locale: string): CatalogueType {
  try {
    if (statSync(path).size > maxFileMebibytes * 2 ** 20)
      throw new FileProblem(`it is over ${maxFileMebibytes} MiB`);
    const text = decode(readFileSync(path));
    const content = /\.json(\.txt)?$/i.test(path)
      ? parseJson(text)
      : withoutLocaleKey(parseYaml(text), locale);
    if (!content) throw new FileProblem("it is empty. Write {} for a catalogue without messages");
    if (!isObjectOrList(content) || Array.isArray(content))
      throw new FileProblem("it must hold keys with their messages");
    // Gives plain objects, and refuses a YAML alias that contains itself.
    return JSON.parse(JSON.stringify(content));
  } catch (error) {
    if (!(error instanceof FileProblem)) throw fault(code, path, error);
    throw fault(code, `${path}${error.place ? `:${error.place}` : ""}: ${error.message}`);
  }
}

/**
 * Reads a folder of `<locale>.json`, `.yaml` or `.yml` files as a translator's `sources`. `Catalogue` is the
 * type that `bannock i18n types` writes.
 *
 * @example
 * const translator = createTranslator({ defaultLocale: "en", sources: loadSources("locales") });
 */
export function loadSources<Catalogue extends object = CatalogueType>(
  folder: string | URL,
): Record<string, Catalogue> {
  const files = findFiles(typeof folder === "string" ? folder : fileURLToPath(folder));
  return Object.fromEntries(
    [...files].map(([locale, path]) => [locale, readCatalogue(path, locale) as Catalogue]),
  );
}
