import { existsSync } from "node:fs";
import { negotiate } from "@bannock/translation";
import { loadSources } from "@bannock/translation/files";
import { UsageError } from "../frame/usage-error.js";

const usualFolders = ["locales", "src/locales"];

export const folderArguments = {
  folder: {
    type: "positional",
    required: false,
    description: `The folder of catalogues (default: ${usualFolders.join(" or ")})`,
  },
  default: { type: "string", default: "en", valueHint: "locale", description: "The default language" },
} as const;

export type FolderType = { path: string; sources: Record<string, object>; defaultLocale: string };

export function readFolder(args: { folder?: string | undefined; default: string }): FolderType {
  const path = args.folder ?? usualFolders.find((folder) => existsSync(folder));
  if (path === undefined) {
    throw new UsageError(
      `There is no ${usualFolders.join(" or ")} folder here. Name the folder of catalogues after the command.`,
    );
  }
  const sources = loadSources(path);
  const locales = Object.keys(sources);
  const defaultLocale = negotiate(args.default, locales, null);
  if (defaultLocale === null) {
    throw new UsageError(
      `${path} has no catalogue for ${args.default}. Name the default language with --default: ${locales.join(", ")}.`,
    );
  }
  return { path, sources, defaultLocale };
}
