import { readFileSync, statSync } from "node:fs";
import { isObject } from "@bannock/common/objects";
import { fault } from "../translation-exception.js";
import { decode } from "./decode.js";
import { FileProblem } from "./file-problem.js";
import { parseJson } from "./parse-json.js";
import { parseYaml } from "./parse-yaml.js";

export type GroupType = Record<string, unknown>;

const maxFileMebibytes = 16;

export function isJsonFile(path: string): boolean {
  return /\.json(\.txt)?$/i.test(path);
}

/** The keys and messages of one JSON or YAML file. An error names the file, and the place if there is one. */
export function readFile(path: string): GroupType {
  try {
    if (statSync(path).size > maxFileMebibytes * 2 ** 20) {
      throw new FileProblem(`it is over ${maxFileMebibytes} MiB`);
    }
    const text = decode(readFileSync(path));
    const content = isJsonFile(path) ? parseJson(text) : parseYaml(text);
    if (!content) throw new FileProblem("it is empty. Write {} for a catalogue without messages");
    if (!isObject(content)) throw new FileProblem("it must hold keys with their messages");
    // Gives plain objects, and refuses a YAML alias that contains itself.
    return JSON.parse(JSON.stringify(content));
  } catch (error) {
    if (!(error instanceof FileProblem)) throw fault("E_CATALOGUE_FILE", path, error);
    const place = error.place ? `:${error.place}` : "";
    throw fault("E_CATALOGUE_FILE", `${path}${place}: ${error.message}`);
  }
}
