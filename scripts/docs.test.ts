import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { run } from "./testing/run.js";
import { projectFolder, repositoryRoot } from "./testing/scratch.js";
import { typecheckFolder } from "./testing/typecheck.js";

const patterns = ["*.md", "docs/**/*.md", "packages/*/README.md", "apps/*/README.md"];
const paths = patterns
  .flatMap((pattern) => [...new Bun.Glob(pattern).scanSync(repositoryRoot)])
  .filter((path) => new RegExp(process.env.DOCS ?? "").test(path))
  .sort();

/** Turns each `expression; // => value` line into an assertion. */
function withAssertions(code) {
  const asserted = code.replace(/^(\s*)(\S.*); \/\/ => (.+)$/gm, "$1assertEqual($2, $3);");
  return `import { expect as docsExpect } from "bun:test";
const assertEqual = (actual: unknown, expected: unknown) => docsExpect(actual).toEqual(expected);
${asserted}`;
}

function examplesOf(path, text) {
  // It builds on the starter, and tutorial.test.ts follows it there.
  if (path === "docs/tutorial.md") return [];
  return [...text.matchAll(/^```(tsx?|json)( run)?\n([\s\S]*?)^```$/gm)].flatMap((match) => {
    const [, language, runs, code] = match;
    const name = /^\/\/ (\S+\.(?:tsx?|json))\n/.exec(code)?.[1];
    const folder = `${path.replaceAll("/", "-")}.examples`;
    if (language === "json") {
      return name ? [{ file: `${folder}/${name}`, source: code.replace(/^.*\n/, "") }] : [];
    }
    const line = text.slice(0, match.index).split("\n").length;
    const file = `${folder}/${name ?? `src/line-${line}.${language}`}`;
    return [{ file, line, runs, source: `${runs ? withAssertions(code) : code}\nexport {};\n` }];
  });
}

function anchorsOf(text) {
  return [...text.matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, "")
      .replaceAll(" ", "-"),
  );
}

const pages = await Promise.all(
  paths.map(async (path) => {
    const text = await Bun.file(join(repositoryRoot, path)).text();
    return { path, text, examples: examplesOf(path, text) };
  }),
);
const files = pages.flatMap((page) => page.examples).map(({ file, source }) => [file, source]);
const project = await projectFolder({ "empty.ts": "export {};", ...Object.fromEntries(files) });

// A page that imports "./api" gets it from its own src/app.ts.
for (const { path, examples } of pages) {
  if (!examples.some(({ source }) => source.includes('from "./api'))) continue;
  const source = join(project, `${path.replaceAll("/", "-")}.examples/src`);
  const bin = join(repositoryRoot, "packages/cli/src/bin.ts");
  const flags = [`--app=${source}/app.ts`, `--out=${source}/api`];
  const { exitCode, output } = await run([process.execPath, bin, "generate", ...flags], { cwd: project });
  if (exitCode !== 0) throw new Error(`${path}: ${output}`);
  // Its names would become the only known ones on every other page too.
  await Bun.file(`${source}/api/routes.d.ts`).delete();
}

test("every example in the manual compiles", async () => {
  expect(await typecheckFolder(project)).toEqual({});
});

describe.each(pages)("$path", ({ path, text, examples }) => {
  for (const { file, line } of examples.filter((example) => example.runs)) {
    test(`the example at line ${line} runs`, async () => {
      const { exitCode, output } = await run([process.execPath, file], { cwd: project });
      expect(exitCode, output).toBe(0);
    });
  }

  test("links lead somewhere", async () => {
    const broken = [];
    const prose = text.replace(/^```[\s\S]*?^```$/gm, "").replace(/`[^`\n]*`/g, "");
    for (const [, link] of prose.matchAll(/\]\((?!https?:)([^)]+)\)/g)) {
      const [file, anchor] = link.split("#");
      const target = file ? join(repositoryRoot, dirname(path), file) : join(repositoryRoot, path);
      if (!existsSync(target)) broken.push(link);
      else if (anchor && !anchorsOf(await Bun.file(target).text()).includes(anchor)) broken.push(link);
    }
    expect(broken).toEqual([]);
  });
});
