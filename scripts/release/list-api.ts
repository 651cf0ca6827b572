// Lists what a checkout promises, one fact a line. `bun scripts/release/list-api.ts <checkout>` prints the list.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { API, type Checker, type Symbol as CompilerSymbol, SymbolFlags } from "typescript/unstable/async";
import { run } from "../testing/run.js";

/** Members that the kit declares, less the private ones, and those that it inherits from `Error` and the like. */
async function listMembers(checker: Checker, symbol: CompilerSymbol): Promise<string[]> {
  const types = [];
  if (symbol.flags & SymbolFlags.Type) types.push(await checker.getDeclaredTypeOfSymbol(symbol));
  if (symbol.flags & SymbolFlags.Value) types.push(await checker.getTypeOfSymbol(symbol));
  const names: string[] = [];
  for (const type of types) {
    for (const member of type ? await checker.getPropertiesOfType(type) : []) {
      const declaration = member.declarations[0];
      if (!declaration || declaration.path.includes("/node_modules/") || /^(#|__[#@])/.test(member.name)) {
        continue;
      }
      const text = (await declaration.resolve())?.getText() ?? "";
      if (!text.startsWith("private ")) names.push(member.name);
    }
  }
  return names;
}

async function listExports(root: string): Promise<string[]> {
  const { exports } = await Bun.file(join(root, "package.json")).json();
  const compiler = new API({ cwd: root });
  const lines: string[] = [];
  try {
    const snapshot = await compiler.updateSnapshot({ openProjects: [join(root, "tsconfig.json")] });
    const [project] = snapshot.getProjects();
    for (const [entry, path] of Object.entries<string>(exports)) {
      if (!path.endsWith(".ts")) continue;
      const source = await project?.program.getSourceFile(join(root, path));
      const module = source && (await project?.checker.getSymbolAtLocation(source));
      if (!project || !module) throw new Error(`The compiler did not read ${path}.`);
      const { checker } = project;
      const values = await import(join(root, path));
      for (const exported of await checker.getExportsOfModule(module)) {
        const symbol =
          exported.flags & SymbolFlags.Alias ? await checker.getAliasedSymbol(exported) : exported;
        const name = `${join("bannock", entry)} ${exported.name}`;
        if (exported.name in values) lines.push(`value ${name}`);
        if (symbol.flags & SymbolFlags.Type) lines.push(`type ${name}`);
        for (const member of await listMembers(checker, symbol)) lines.push(`member ${name}.${member}`);
      }
    }
  } finally {
    await compiler.close();
  }
  return lines;
}

/** Reads `--help`, as a user would, so that it does not matter how commands are declared. */
async function listCommands(root: string, words: string[] = []): Promise<string[]> {
  const bin = join(root, "packages/cli/src/bin.ts");
  const { stdout } = await run([process.execPath, bin, ...words, "--help"], { env: { NO_COLOR: "1" } });
  function firstColumn(title: string): string[] {
    const section = stdout.split("\n\n").find((text) => text.startsWith(`${title}\n`)) ?? "";
    return [...section.matchAll(/^ {2}(\S.*?)(?: {2}|$)/gm)].map(([, cell = ""]) => cell);
  }
  const command = ["bannock", ...words].join(" ");
  const flags = firstColumn("Flags").flatMap((cell) => cell.replace(/ <.*/, "").split(", "));
  const lines = [
    `command ${command}`,
    ...firstColumn("Arguments").map((_, index) => `argument ${command} ${index + 1}`),
    ...flags.map((flag) => `flag ${command} ${flag}`),
  ];
  for (const name of firstColumn("Commands")) lines.push(...(await listCommands(root, [...words, name])));
  return lines;
}

/** The manual is read too, because some codes are put together from a status's title or a prefix. */
function listErrorCodes(root: string): string[] {
  function search(pattern: string, code: RegExp): string[] {
    return [...new Bun.Glob(pattern).scanSync(root)]
      .filter((file) => !/\.test\.|\/fixtures\//.test(file))
      .map((file) => readFileSync(join(root, file), "utf8").replace(/^ *\* .*/gm, ""))
      .flatMap((text) => text.match(code) ?? []);
  }
  return [
    ...search("packages/*/src/**/*.ts", /(?<=")E_[A-Z_]*[A-Z](?=")/g).map((code) => `code ${code}`),
    ...search("docs/**/*.md", /(?<=`)E_[A-Z_]*[A-Z](?=`)/g).map((code) => `documented code ${code}`),
  ];
}

export async function listApi(root: string): Promise<string[]> {
  const lines = [...(await listExports(root)), ...(await listCommands(root)), ...listErrorCodes(root)];
  return [...new Set(lines)].sort();
}

if (import.meta.main) console.log((await listApi(resolve(process.argv[2] ?? "."))).join("\n"));
