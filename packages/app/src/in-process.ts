import { refusal } from "@bannock/http/internal";
import type { OpenAppType } from "./open-app.js";
import type { EntranceType } from "./run.js";

export interface IStartedApp {
  /** Answers a request as the port would. Its address is unknown, and it cannot open a socket. */
  fetch(request: Request): Promise<Response>;
  /** The same as `app.stop()`. */
  stop(): Promise<void>;
}

/** What a request asks of Bun's server. */
const noServer = {
  requestIP: () => null,
  timeout() {},
  upgrade: () => false,
} as unknown as Bun.Server<unknown>;

/** A request that is made by hand lacks the headers that one from the network always has. */
function addWireHeaders(request: Request): Request {
  const headers = new Headers(request.headers);
  if (!headers.has("host")) headers.set("host", new URL(request.url).host);
  if (request.body && !headers.has("content-length")) headers.set("transfer-encoding", "chunked");
  return new Request(request, { headers });
}

export function enterInProcess({ dispatch }: OpenAppType): EntranceType<Omit<IStartedApp, "stop">> {
  const inFlight = new Set<Promise<unknown>>();
  let isClosed = false;

  async function answer(request: Request): Promise<Response> {
    // Undefined only after an upgrade.
    const response = (await dispatch.fetch(addWireHeaders(request), noServer)) as Response;
    if (request.method !== "HEAD") return response;
    await response.body?.cancel();
    return new Response(null, response);
  }

  function fetch(request: Request): Promise<Response> {
    if (isClosed) return Promise.reject(refusal("E_SERVICE_UNAVAILABLE"));
    const pending = answer(request).finally(() => inFlight.delete(pending));
    inFlight.add(pending);
    return pending;
  }

  return {
    handle: { fetch },
    async close() {
      isClosed = true;
      await Promise.allSettled(inFlight);
    },
    cut: () => inFlight.size,
  };
}
