import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Environment } from "@bannock/http";
import {
  bodyReply,
  type Context,
  contentReply,
  type FoundFileType,
  fileReply,
  findFile,
  isDevelopment,
  queryOf,
  type Reply,
} from "@bannock/http/internal";
import { ConfigException } from "../../core/config-exception.js";
import { decodedSegments } from "../../core/dispatch/dispatch.js";
import type { Awaitable, StepType } from "../../core/step.js";
import { type AssetType, bundlePage } from "./bundle.js";

export type StaticOptionsType = {
  /** A folder to serve. */
  dir?: string;
  /** A file in `dir` for pages that match nothing, such as a single-page app's `index.html`. */
  fallback?: string;
  /** Instead of `fallback`: an HTML file to bundle, with its scripts and styles, when the app starts. */
  entry?: string;
  /** Where all this is served. Defaults to `/`. */
  prefix?: string;
  /** Seconds that a browser may use a file of `dir` without asking again. Defaults to 0. */
  maxAge?: number;
};

/** Finds a file by its path below the prefix; failing that, the page of a single-page app. */
type SourceType = {
  file(path: string, context: Context): Reply | undefined;
  page?(context: Context): Awaitable<Reply | undefined>;
};

/** A page's relative links start from the last slash. One slash at the start, or the URL would name another host. */
function redirectToFolder({ path, original }: Context): Reply {
  const query = queryOf(original.url);
  return bodyReply(301, null, { location: `${path.replace(/^[/\\]+/, "/")}/${query && `?${query}`}` });
}

function folderSource(dir: string, { fallback, maxAge = 0 }: StaticOptionsType): SourceType {
  const root = resolve(dir);
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
    throw new ConfigException(`static: there is no folder ${root}.`);
  }
  if (fallback && !findFile(fallback, root)) {
    throw new ConfigException(`static: there is no ${fallback} in ${root}.`);
  }
  const send = (found: FoundFileType | undefined, context: Context): Reply | undefined => {
    if (!found) return undefined;
    // A page names the current assets, so it is always checked.
    const isKept = maxAge > 0 && !found.path.endsWith(".html");
    return fileReply(context, found, { "cache-control": isKept ? `public, max-age=${maxAge}` : "no-cache" });
  };
  const file = (path: string, context: Context): Reply | undefined => {
    const found = findFile(path, root);
    if (found) return send(found, context);
    const index = findFile(`${path}/index.html`, root);
    return index && !context.path.endsWith("/") ? redirectToFolder(context) : send(index, context);
  };
  if (!fallback) return { file };
  const page = (context: Context): Reply | undefined => send(findFile(fallback, root), context);
  return { file, page };
}

function assetReply({ content, type, etag }: AssetType, cacheControl: string, context: Context): Reply {
  const headers = { "content-type": type, etag, "cache-control": cacheControl };
  return contentReply(context, {
    size: content.length,
    headers,
    read: (range) => (range ? content.subarray(range.start, range.end) : content),
  });
}

/** In development each page load bundles anew, so a reload shows the latest source, or why it does not build. */
async function bundleSource(entry: string, prefix: string, forDevelopment: boolean): Promise<SourceType> {
  let bundle = forDevelopment ? undefined : await bundlePage(entry, prefix, false);
  return {
    file(path, context) {
      const asset = bundle?.assets.get(path);
      return asset && assetReply(asset, "public, max-age=31536000, immutable", context);
    },
    async page(context) {
      try {
        if (forDevelopment || !bundle) bundle = await bundlePage(entry, prefix, true);
      } catch (error) {
        if (!(error instanceof ConfigException)) throw error;
        context.logger.error(error.message);
        return context.response.text(error.message, 500);
      }
      return assetReply(bundle.page, "no-cache", context);
    },
  };
}

function isBelow(path: string, prefix: string): boolean {
  return path === prefix || path.startsWith(`${prefix}/`);
}

/** A mistyped API call, a missing script or a dotfile must get its 404, not a page. */
function wantsPage(context: Context, path: string, apiPrefix: string): boolean {
  if (isBelow(path, apiPrefix || "/api") || path.includes("/.")) return false;
  const accept = context.header.get("accept") ?? "*/*";
  return accept.includes("text/html") || (accept === "*/*" && !/\.\w+$/.test(path));
}

export async function openStaticFiles(
  settings: StaticOptionsType,
  apiPrefix: string,
  env: Environment,
  hotPage?: SourceType["page"],
): Promise<StepType> {
  const { dir, entry, fallback } = settings;
  if (!dir && (!entry || fallback)) throw new ConfigException("static: give dir, the folder to serve.");
  const prefix = (settings.prefix ?? "").replace(/\/$/, "");
  const sources = dir ? [folderSource(dir, settings)] : [];
  if (hotPage) sources.push({ file: () => undefined, page: hotPage });
  else if (entry) sources.push(await bundleSource(entry, prefix, isDevelopment(env)));
  const paged = sources.find((source) => source.page);

  return (next) => async (context) => {
    const path = `/${decodedSegments(context.path).join("/")}`;
    if ((context.method !== "GET" && context.method !== "HEAD") || !isBelow(path, prefix)) {
      return next(context);
    }
    for (const source of sources) {
      const reply = source.file(path.slice(prefix.length + 1), context);
      if (reply) return reply;
    }
    return (wantsPage(context, path, apiPrefix) && (await paged?.page?.(context))) || next(context);
  };
}
