import type { AppOptionsType } from "@bannock/app";
import { type DocumentOptionsType, generateFiles } from "@bannock/codegen";
import { count, print, printWarning } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { loadApp } from "../load-app.js";
import { replaceFiles, staleFiles } from "./output-folder.js";

export type GenerateOptionsType = { app: string; out: string };

export function readDocumentOptions({ openapi, renderError }: AppOptionsType): DocumentOptionsType {
  return { ...(typeof openapi === "object" && openapi), rendersErrors: renderError !== undefined };
}

/** Imports the app into this process, so it sees a change to the app only the first time. */
export async function generate({
  app,
  out,
  check,
}: GenerateOptionsType & { check?: boolean }): Promise<void> {
  const { routes, options } = await loadApp(app);
  const { files, warnings } = generateFiles(routes, readDocumentOptions(options));
  for (const warning of warnings) printWarning(warning);
  const stale = await staleFiles(out, files);
  const total = count(routes.length, "route");
  if (stale.length === 0) return print(`${out} is up to date (${total}).`);
  if (check) {
    throw new UsageError(`${out} is out of date: ${stale.join(", ")}. Run bannock generate without --check.`);
  }
  await replaceFiles(
    out,
    Object.entries(files).filter(([name]) => stale.includes(name)),
  );
  print(`Wrote ${stale.join(", ")} to ${out} (${total}).`);
}
