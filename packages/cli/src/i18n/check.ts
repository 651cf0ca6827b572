import type { PlaceholdersType } from "@bannock/translation";
import type { CatalogueProblemType } from "@bannock/translation/files";
import { compareCatalogues } from "@bannock/translation/files/internal";
import { defineCommand } from "../frame/command.js";
import { columns, count, paint, print } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { folderArguments, readFolder } from "./folder.js";

const syntaxes: PlaceholdersType[] = ["{{name}}", "{name}", `\${name}`, "%{name}"];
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
  const single = /[$%]?\{ *\w+ *[,}]/.exec(text)?.[0];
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

function printCompleteness(locales: string[], missing: CatalogueProblemType[], keyCount: number): void {
  const rows = locales.map((locale) => {
    const present = keyCount - missing.filter((problem) => problem.locale === locale).length;
    // Rounded down, so that only a complete locale has 100%.
    const percent = keyCount === 0 ? 100 : Math.floor((100 * present) / keyCount);
    return [paint("bold", locale), `${percent}%`.padStart(4), `${present} of ${count(keyCount, "key")}`];
  });
  print(`${columns(rows)}\n`);
}

export default defineCommand({
  description:
    "List missing and extra keys, differing placeholders, lacking plural forms, and other libraries' syntax",
  examples: [
    "bannock i18n check",
    "bannock i18n check public/locales --allow-missing",
    "bannock i18n check messages --default de --placeholders '{name}'",
  ],
  args: {
    ...folderArguments,
    placeholders: {
      type: "string",
      valueHint: "syntax",
      description: `The syntax: ${syntaxes.join(", ")} or icu (default: ${syntaxes[0]})`,
    },
    formats: {
      type: "string",
      valueHint: "names",
      description: "The names of your own formats, with commas between",
    },
    "allow-missing": {
      type: "boolean",
      description: "Pass incomplete locales, and say how complete each is",
    },
    json: { type: "boolean", description: "Print the problems as JSON" },
  },
  async run({ args }) {
    const placeholders = await placeholdersNamed(args.placeholders ?? "{{name}}");
    const { path, sources, defaultLocale } = readFolder(args);
    if (!args.placeholders) refuseOtherSyntax(sources[defaultLocale], defaultLocale);
    const formats = Object.fromEntries((args.formats?.split(",") ?? []).map((name) => [name.trim(), String]));
    const allowMissing = args["allow-missing"];
    const { problems, keyCount } = compareCatalogues(sources, {
      defaultLocale,
      placeholders,
      formats,
      allowMissing,
    });
    const errors = problems.filter((problem) => problem.severity === "error").length;
    if (args.json) print(JSON.stringify(problems, null, 2));
    else {
      if (allowMissing) {
        printProblems(problems.filter(({ kind }) => kind !== "missing"));
        printCompleteness(
          Object.keys(sources),
          problems.filter(({ kind }) => kind === "missing"),
          keyCount,
        );
      } else printProblems(problems);
      if (problems.some(({ message }) => message.endsWith("unknown format"))) {
        print("If the translator has formats of its own, name them with --formats.");
      }
      const verdict = errors > 0 ? paint("red", count(errors, "error")) : paint("green", "No errors");
      print(`${verdict} in ${path} (${Object.keys(sources).join(", ")}), compared with ${defaultLocale}.`);
    }
    return errors > 0 ? 1 : 0;
  },
});
