import { basename } from "node:path";
import { ConfigException } from "../../core/config-exception.js";

export type AssetType = { content: Uint8Array; type: string; etag: string };

/** A page and its scripts, styles and images, by their hashed names. */
export type BundleType = { page: AssetType; assets: Map<string, AssetType> };

async function assetOf(output: Bun.BuildArtifact): Promise<AssetType> {
  const content = new Uint8Array(await output.arrayBuffer());
  return { content, type: output.type, etag: `"${Bun.hash(content).toString(36)}"` };
}

export async function checkEntry(entry: string): Promise<void> {
  if (entry.endsWith(".html") && (await Bun.file(entry).exists())) return;
  throw new ConfigException(`static: the entry "${entry}" is not an HTML file, seen from ${process.cwd()}.`);
}

/** Bundled here, not as an HTML import: Bun serves those past every handler, without the app's headers. */
export async function bundlePage(
  entry: string,
  prefix: string,
  forDevelopment: boolean,
): Promise<BundleType> {
  await checkEntry(entry);
  const { success, outputs, logs } = await Bun.build({
    entrypoints: [entry],
    target: "browser",
    publicPath: `${prefix}/`,
    splitting: true,
    minify: !forDevelopment,
    sourcemap: forDevelopment ? "inline" : "none",
    define: { "process.env.NODE_ENV": JSON.stringify(forDevelopment ? "development" : "production") },
    jsx: { development: forDevelopment },
    throw: false,
  });
  const page = outputs.find((output) => output.path.endsWith(".html"));
  if (!success || !page) {
    const faults = logs.map(({ position, message }) =>
      position ? `${position.file}:${position.line}: ${message}` : message,
    );
    throw new ConfigException(`static: ${entry} does not build. ${faults.join("; ")}`);
  }
  const assets = new Map<string, AssetType>();
  for (const output of outputs) if (output !== page) assets.set(basename(output.path), await assetOf(output));
  return { page: await assetOf(page), assets };
}
