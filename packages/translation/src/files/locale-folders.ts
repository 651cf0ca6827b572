import { join } from "node:path";
import { fault } from "../translation-exception.js";
import {
  bothAre,
  type FileType,
  listFiles,
  listFilesDeeply,
  listSubfolders,
  notALocale,
  readLocale,
} from "./folder.js";
import { joinNamespaces, type NamespaceType } from "./namespaces.js";
import { findUnderLocale, merge } from "./rails.js";
import { type GroupType, readFile } from "./read-file.js";

/** i18next's own default, here for a file that is named after nothing but its locale. */
const defaultNamespace = "translation";

/** i18next-parser moves unused keys to `<namespace>_old.json`. */
function isRetired({ stem }: FileType, files: FileType[]): boolean {
  return files.some((other) => `${other.stem}_old` === stem);
}

/** The files of each locale's folder. */
function findFiles(folder: string): Map<string, FileType[]> {
  const filesByLocale = new Map<string, FileType[]>();
  const pathsByLocale = new Map<string, string>();
  for (const name of listSubfolders(folder)) {
    const locale = readLocale(name);
    const path = join(folder, name);
    const files = locale ? listFilesDeeply(path) : [];
    if (!locale || files.length === 0) continue;
    const other = pathsByLocale.get(locale);
    if (other) throw bothAre(`the catalogue for ${locale}`, other, path);
    pathsByLocale.set(locale, path);
    filesByLocale.set(
      locale,
      files.filter((file) => !isRetired(file, files)),
    );
  }
  return filesByLocale;
}

/** A folder that has a namespace's file was meant as a locale, and passing over it would lose a language. */
function refuseMisnamedFolders(folder: string, files: FileType[]): void {
  const stems = new Set(files.map(({ stem }) => stem));
  for (const name of listSubfolders(folder)) {
    if (readLocale(name) || name.startsWith("_")) continue;
    const path = join(folder, name);
    if (listFiles(path).some(({ stem }) => stems.has(stem))) throw notALocale(path, name);
  }
}

/** Some projects repeat the locale in the file's name: `de/common.de.json`, `de/de.json`. */
function nameNamespace(stem: string, locale: string): string {
  const dot = stem.lastIndexOf(".");
  if (readLocale(stem.slice(dot + 1)) !== locale) return stem;
  return dot < 0 ? defaultNamespace : stem.slice(0, dot);
}

/** `Common.json` and `common.json` are one file on Windows and macOS, but their keys would not meet. */
function refuseClashes(namespaces: NamespaceType[]): void {
  const spellings = new Map<string, NamespaceType>();
  const paths = new Map<string, string>();
  for (const namespace of namespaces) {
    const { name, locale, path } = namespace;
    const first = spellings.get(name.toLowerCase()) ?? namespace;
    if (first.name !== name) {
      throw fault(
        "E_CATALOGUE_FILE",
        `${first.path} and ${path} differ in letter case. Spell a namespace one way`,
      );
    }
    spellings.set(name.toLowerCase(), first);
    const other = paths.get(`${locale}/${name}`);
    if (other) throw bothAre(`the namespace '${name}'`, other, path);
    paths.set(`${locale}/${name}`, path);
  }
}

/** Reads the layout in which folders are named after their locale. Each file is a namespace, unless it is Rails's. */
export function readLocaleFolders(folder: string): Map<string, GroupType> {
  const filesByLocale = findFiles(folder);
  refuseMisnamedFolders(folder, [...filesByLocale.values()].flat());
  const catalogues = new Map<string, GroupType>();
  const add = (locale: string, messages: GroupType): unknown =>
    catalogues.set(locale, merge(catalogues.get(locale) ?? {}, messages));

  const namespaces: NamespaceType[] = [];
  for (const [locale, files] of filesByLocale) {
    for (const { path, stem } of files) {
      const messages = readFile(path, () => true);
      const underLocale = findUnderLocale(path, messages, locale);
      if (underLocale) add(locale, underLocale);
      else namespaces.push({ locale, name: nameNamespace(stem, locale), path, messages });
    }
  }
  refuseClashes(namespaces);
  for (const { locale, messages } of joinNamespaces(namespaces)) add(locale, messages);
  return catalogues;
}
