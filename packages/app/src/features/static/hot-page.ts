// Under `bannock dev`, Bun's own development server bundles the page and sends each edit to the browser. Its routes
// bypass every handler, so it gets a loopback port of its own, and the app relays its page, assets and socket.
// The page thus keeps the app's headers and middleware, and works under any host name.
import { resolve } from "node:path";
import { bodyReply, type Context, type Reply, refusal } from "@bannock/http/internal";
import type { EndpointType } from "../../core/dispatch/dispatch.js";
import { serving } from "../../core/endpoint.js";
import type { HostType, PipelineType } from "../../core/feature.js";
import { isCrossOrigin } from "../../core/origins.js";
import { compose, type StepType } from "../../core/step.js";
import { checkEntry } from "./bundle.js";
import { skipUnchangedModules } from "./unchanged-modules.js";
import { addRelays, UpdateRelay } from "./update-relay.js";

const BUN_PATHS = "/_bun/";
const UPDATES = "/_bun/hmr";
const POLICY = "content-security-policy";
const ADMITTED = 204;
/** It only frees source maps early, and an app's content security policy would refuse it. */
const INLINE_BEACON = /<script>[^<]*\/_bun\/unref[^<]*<\/script>/;

export type HotPageType = {
  page(context: Context): Promise<Reply>;
  /** Answers what the page asks of Bun, but for its socket. */
  step: StepType;
  endpoints(pipeline: PipelineType): EndpointType[];
  extendSockets: typeof addRelays;
  stop(): Promise<void>;
};

/** Bun runs each update from a blob: URL. */
function allowUpdates(securityHeaders: unknown): Record<string, string> {
  const [, policy] =
    Object.entries(Object(securityHeaders)).find(([name]) => name.toLowerCase() === POLICY) ?? [];
  if (typeof policy !== "string") return {};
  const directive = /\bscript-src\s/i.test(policy) ? /\bscript-src\s/i : /\bdefault-src\s/i;
  return { [POLICY]: policy.replace(directive, "$&blob: ") };
}

function toReply(answer: Response, body: Uint8Array | string, headers = {}): Reply {
  const type = answer.headers.get("content-type") ?? "application/octet-stream";
  return bodyReply(answer.status, body, { "content-type": type, "cache-control": "no-store", ...headers });
}

export async function openHotPage(entry: string, { options, resources }: HostType): Promise<HotPageType> {
  await checkEntry(entry);
  const { default: html } = await import(resolve(entry));
  const bundler = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    development: { hmr: true },
    routes: { "/*": html },
  });
  resources.defer(() => void bundler.stop(true));
  const pageHeaders = allowUpdates((options as { securityHeaders?: unknown }).securityHeaders);
  const relays = new Set<UpdateRelay>();

  const relayRequest = async (context: Context): Promise<Reply> => {
    const { method, path } = context;
    if (method === "POST" && isCrossOrigin(context)) throw refusal("E_CROSS_SITE");
    const body = method === "POST" ? await context.request.bytes() : undefined;
    const answer = await fetch(bundler.url.origin + path, { method, body });
    const isScript = path.endsWith(".js");
    return toReply(answer, isScript ? skipUnchangedModules(await answer.text()) : await answer.bytes());
  };

  // Updates hold the page's source, so the socket passes the app's middleware, and is for this origin alone.
  const admit = (context: Context): Reply => {
    if (isCrossOrigin(context)) throw refusal("E_CROSS_SITE");
    return bodyReply(ADMITTED, null);
  };
  const serveUpdates = (pipeline: PipelineType): EndpointType["serve"] => {
    const check = serving(compose(pipeline.appSteps(), admit), pipeline);
    return async (request, server, parameters) => {
      const answer = await check(request, server, parameters);
      if (answer?.status !== ADMITTED) return answer;
      const data = new UpdateRelay(new URL(UPDATES, bundler.url), relays);
      return server.upgrade(request, { data }) ? undefined : new Response(null, { status: 426 });
    };
  };

  return {
    async page() {
      const answer = await fetch(bundler.url);
      return toReply(answer, (await answer.text()).replace(INLINE_BEACON, ""), pageHeaders);
    },
    step: (next) => (context) => (context.path.startsWith(BUN_PATHS) ? relayRequest(context) : next(context)),
    endpoints: (pipeline) => [{ method: "GET", path: UPDATES, serve: serveUpdates(pipeline) }],
    extendSockets: addRelays,
    async stop() {
      for (const relay of relays) relay.close();
    },
  };
}
