// Classes that inject each other across files fail while those files load, before any container is asked, with
// "Cannot access 'A' before initialization". This only adds the circle and the cure to that error's message.
import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";

const maxFiles = 2000;

function listImports(file: string): string[] {
  try {
    const transpiler = new Bun.Transpiler({ loader: file.endsWith("x") ? "tsx" : "ts" });
    return transpiler
      .scanImports(readFileSync(file, "utf8"))
      .filter(({ kind }) => kind === "import-statement")
      .flatMap(({ path }) => locate(path, file));
  } catch {
    return [];
  }
}

function locate(specifier: string, from: string): string[] {
  try {
    const file = Bun.resolveSync(specifier, dirname(from));
    return /\.[cm]?[jt]sx?$/.test(file) && !file.includes("node_modules") ? [file] : [];
  } catch {
    return [];
  }
}

/** The shortest way from `start` back to itself. */
function findCircle(start: string): string[] | undefined {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    for (const next of listImports(file)) {
      if (next === start) return [...way, start];
      if (!ways.has(next) && ways.size < maxFiles) ways.set(next, [...way, next]);
    }
  }
  return undefined;
}

/** Gives `error` back. If it comes from a circle of imports, its message names that circle. */
export function explainImportCircle<Thrown>(error: Thrown): Thrown {
  if (!(error instanceof ReferenceError)) return error;
  const [, name] = /^Cannot access '(.+)' before initialization\.?$/.exec(error.message) ?? [];
  // Nothing else says which file was loading.
  const [, file] = /^\s+at (?:.* \()?(.+?):\d+:\d+\)?$/m.exec(error.stack ?? "") ?? [];
  const circle = name && file && findCircle(file);
  if (!circle) return error;
  const files = circle.map((each) => relative(process.cwd(), each)).join(" → ");
  error.message +=
    ` These files import each other in a circle: ${files}, so ${name} is needed before it exists. If their ` +
    "classes inject each other, move what they share into a third class.";
  return error;
}
