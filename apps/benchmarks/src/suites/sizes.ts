import { printTable, type TargetType } from "../harness/report";
import { appFolder } from "../harness/server";

const budgets = [
  { what: "`Socket`", kilobytes: 3.5, source: 'export { Socket } from "bannock/client";' },
  { what: "`Fetcher`", kilobytes: 3, source: 'export { Fetcher } from "bannock/client";' },
  {
    what: "`createTranslator`",
    kilobytes: 6,
    source: 'export { createTranslator } from "bannock/translation";',
  },
  {
    what: "`permissionFromJSON` and `subject`",
    kilobytes: 12,
    source: 'export { permissionFromJSON, subject } from "bannock/permission";',
  },
];

async function bundledKilobytes(source: string): Promise<number> {
  const entry = `${appFolder}/entry.js`;
  const { outputs } = await Bun.build({
    entrypoints: [entry],
    files: { [entry]: source },
    target: "browser",
    minify: true,
  });
  return Bun.gzipSync(await new Response(outputs[0]).bytes()).length / 1000;
}

export function measureSizes(): Promise<{ what: string; measured: number; atMost: number }[]> {
  return Promise.all(
    budgets.map(async ({ what, kilobytes, source }) => ({
      what,
      measured: await bundledKilobytes(source),
      atMost: kilobytes,
    })),
  );
}

export async function sizesSuite(): Promise<TargetType[]> {
  const sizes = await measureSizes();
  const rows = sizes.map(({ what, measured }) => [what, measured]);
  printTable("Size in a browser, minified and gzipped", ["Import", "kB"], rows);
  return sizes.map((size) => ({ ...size, what: `${size.what} in a browser: kB` }));
}
