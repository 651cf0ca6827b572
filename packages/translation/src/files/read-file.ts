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

function describe(path: string, { place, message }: FileProblem): string {
  return place ? `${path}:${place}: ${message}` : `${path}: ${message}`;
}

/**
 * The keys and messages of one JSON or YAML file. Syntax that drops text is an error, unless the file `isForeign`:
 * i18next and Rails let it pass, so their files have it. Then it is read as they read it, with a warning.
 */
export function readFile(path: string, isForeign: (content: GroupType) => boolean): GroupType {
  try {
    if (statSync(path).size > maxFileMebibytes * 2 ** 20) {
      throw new FileProblem(`it is over ${maxFileMebibytes} MiB`);
    }
    const text = decode(readFileSync(path));
    const { content, losses } = isJsonFile(path) ? parseJson(text) : parseYaml(text);
    if (!content) throw new FileProblem("it is empty. Write {} for a catalogue without messages");
    if (!isObject(content)) throw new FileProblem("it must hold keys with their messages");
    if (losses[0] && !isForeign(content)) throw losses[0];
    for (const loss of losses) console.warn(describe(path, loss));
    // Gives plain objects, and refuses a YAML alias that contains itself.
    return JSON.parse(JSON.stringify(content));
  } catch (error) {
    if (!(error instanceof FileProblem)) throw fault("E_CATALOGUE_FILE", path, error);
    throw fault("E_CATALOGUE_FILE", describe(path, error));
  }
}
