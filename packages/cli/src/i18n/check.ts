import type { PlaceholdersType } from "@bannock/translation";
import { type CatalogueProblemType, checkCatalogues } from "@bannock/translation/files";
import { defineCommand } from "../frame/command.js";
import { columns, count, paint, print } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { folderArguments, readFolder } from "./folder.js";

const syntaxes: PlaceholdersType[] = ["{{name}}", "{name}", `\${name}`];
const choices = `${syntaxes.map((known) => `'${known}'`).join(", ")} (in single quotes) or icu`;

async function placeholdersNamed(name: string): Promise<PlaceholdersType> {
  if (name === "icu") {
    const module = await import("@bannock/translation/icu").catch(() => {
      throw new UsageError("ICU messages need one more package: bun add intl-messageformat");
    });
    return module.icu;
  }
  const syntax = syntaxes.find((known) => known === name.replaceAll(" ", ""));
  if (syntax) return syntax;
  throw new UsageError(`--placeholders takes ${choices}.`);
}

function textsOf(value: unknown): string[] {
  return typeof value === "object" ? Object.values(value ?? {}).flatMap(textsOf) : [String(value)];
}

/** Read in the wrong syntax, catalogues have no placeholders, and would pass however theirs differ. */
function refuseOtherSyntax(catalogue: unknown, locale: string): void {
  const text = textsOf(catalogue).join("\n");
  const single = /\$?\{ *\w+ *[,}]/.exec(text)?.[0];
  // An ICU branch may hold a placeholder alone: `other {{name}}`.
  const isIcu = /(?<!\{)\{ *\w+ *, *(plural|select)/.test(text);
  if (!single || (text.includes("{{") && !isIcu)) return;
  throw new UsageError(
    `The ${locale} catalogue has "${single}", which is not the default syntax. Name the syntax with --placeholders: ${choices}.`,
  );
}

/** A translator's text stays on its line, and cannot steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function printProblems(problems: CatalogueProblemType[]): void {
  for (const [locale, own] of Map.groupBy(problems, (problem) => problem.locale)) {
    const rows = own.map(({ severity, key, message }) => [
      paint(severity === "error" ? "red" : "yellow", severity),
      printable(key),
      printable(message),
    ]);
    print(`${paint("bold", locale)}\n${columns(rows, "  ")}\n`);
  }
}

export default defineCommand({
  description:
    "List missing and extra keys, placeholders that differ, and plural forms that a language lacks",
  examples: ["bannock i18n check", "bannock i18n check messages --default de --placeholders '{name}'"],
  args: {
    ...folderArguments,
    placeholders: {
      type: "string",
      valueHint: "syntax",
      description: `The syntax: ${syntaxes.join(", ")} or icu (default: ${syntaxes[0]})`,
    },
    json: { type: "boolean", description: "Print the problems as JSON" },
  },
  async run({ args }) {
    const placeholders = await placeholdersNamed(args.placeholders ?? "{{name}}");
    const { path, sources, defaultLocale } = readFolder(args);
    if (!args.placeholders) refuseOtherSyntax(sources[defaultLocale], defaultLocale);
    const problems = checkCatalogues(sources, { defaultLocale, placeholders });
    const errors = problems.filter((problem) => problem.severity === "error").length;
    if (args.json) print(JSON.stringify(problems, null, 2));
    else {
      printProblems(problems);
      const verdict = errors > 0 ? paint("red", count(errors, "error")) : paint("green", "No errors");
      print(`${verdict} in ${path} (${Object.keys(sources).join(", ")}), compared with ${defaultLocale}.`);
    }
    return errors > 0 ? 1 : 0;
  },
});
