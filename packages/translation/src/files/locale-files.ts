import { bothAre, type FileType, notALocale, readLocale } from "./folder.js";
import { findUnderLocale, merge, splitByLocale } from "./rails.js";
import { type GroupType, isJsonFile, readFile } from "./read-file.js";

/** With no root key to confirm it, `en.old` is not the language `old`, nor is `pt.BR` Breton. */
const doubtfulName = /^[a-z]{2}([-_]\w+)?\.|\.[a-z]{3}$/i;

/** The locale of `en.json`, and of `devise.en.yml`. */
export function readFileLocale({ stem }: FileType): string | undefined {
  return readLocale(stem.slice(stem.lastIndexOf(".") + 1));
}

function readByLocale(file: FileType): [locale: string, messages: GroupType][] {
  const { path, stem } = file;
  const locale = readFileLocale(file);
  const isRails = (content: GroupType): boolean => splitByLocale(path, content).length > 0;
  if (locale) {
    const content = readFile(path, isRails);
    const underLocale = findUnderLocale(path, content, locale);
    if (!underLocale && doubtfulName.test(stem)) throw notALocale(path, stem);
    return [[locale, underLocale ?? content]];
  }
  // Rails lets a file have any name.
  const parts = isJsonFile(path) ? [] : splitByLocale(path, readFile(path, isRails));
  if (parts.length === 0) throw notALocale(path, stem);
  return parts;
}

/** Reads the layout in which files are named after their locale. */
export function readLocaleFiles(files: FileType[]): Map<string, GroupType> {
  const catalogues = new Map<string, GroupType>();
  const pathsByName = new Map<string, string>();
  for (const file of files) {
    const topic = file.stem.slice(0, file.stem.lastIndexOf(".") + 1).toLowerCase();
    for (const [locale, messages] of readByLocale(file)) {
      const name = readFileLocale(file) ? topic + locale : `${file.stem}.${locale}`;
      const other = pathsByName.get(name);
      if (other) throw bothAre(`the catalogue for ${locale}`, other, file.path);
      pathsByName.set(name, file.path);
      catalogues.set(locale, merge(catalogues.get(locale) ?? {}, messages));
    }
  }
  return catalogues;
}
