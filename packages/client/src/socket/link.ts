import { createLinkFailure, type SocketException } from "./socket-exception.js";
import type { FrameType, SocketOptionsType } from "./types.js";

/** The server picks this subprotocol for a connection that it opens only to say why it refuses. */
const REFUSED = "bannock.refused";
const CONNECT_TIMEOUT_MS = 10_000;
/** The close code of a link that broke. */
const LOST = 1006;

type LinkSettingsType = Pick<SocketOptionsType, "token" | "headers"> & {
  url: string;
  client: string;
  resume: string | undefined;
};

type LinkEventsType = {
  onOpen(): void;
  onFrame(frame: FrameType): void;
  onError(error: SocketException): void;
  onClose(code: number, reason: string): void;
};

export function toSocketUrl(url: string | URL): string {
  try {
    const { href } = new URL(url, (globalThis as { location?: { href: string } }).location?.href);
    if (/^(http|ws)s?:/.test(href)) return href.replace(/^http/, "ws");
  } catch {
    // Reported below, like any other scheme.
  }
  throw createLinkFailure("E_SOCKET_URL", `Not a ws(s) or http(s) URL: ${url}`);
}

/** Whether a close is worth another try: not one on purpose, and not a refusal. */
export function isTemporary(code: number, reason: string): boolean {
  if (reason === "E_CREDENTIAL_EXPIRED" || reason === "E_TOO_MANY_MESSAGES") return true;
  if (code < 3000) return code !== 1000 && code !== 1008;
  // A refusal's code is 4000 plus its HTTP status.
  return code === 4429 || (code >= 4500 && code < 4600);
}

/** Subprotocols are the only headers that a browser lets a WebSocket set, so these values travel as such. */
function listProtocols(values: Record<string, string | null | undefined>): string[] {
  const protocols = ["bannock", REFUSED];
  for (const [name, value] of Object.entries(values)) {
    if (!value) continue;
    const encoded = encodeURIComponent(value).replaceAll("(", "%28").replaceAll(")", "%29");
    protocols.push(`bannock.${name}.${encoded}`);
  }
  return protocols;
}

/** One WebSocket, from asking for the token to its close. It gives up after too long a silence. */
export class Link {
  readonly #events: LinkEventsType;
  #webSocket: WebSocket | undefined;
  #isClosed = false;
  /** 0 allows any silence. */
  #allowedSilenceMs = 0;
  #silenceTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(settings: LinkSettingsType, events: LinkEventsType) {
    this.#events = events;
    this.#allowSilence(CONNECT_TIMEOUT_MS);
    this.#connect(settings).catch((cause) => {
      if (this.#isClosed) return;
      this.#end(LOST, "");
      events.onError(createLinkFailure("E_SOCKET_CONNECT", `Could not connect: ${cause}`, cause));
    });
  }

  get canSend(): boolean {
    return this.#webSocket?.readyState === WebSocket.OPEN;
  }

  send(frame: string): void {
    this.#webSocket?.send(frame);
  }

  /** After this it reports nothing more. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    clearTimeout(this.#silenceTimer);
    this.#webSocket?.close(1000);
  }

  async #connect({ url, client, resume, token, headers }: LinkSettingsType): Promise<void> {
    const freshToken = await (typeof token === "function" ? token() : token);
    if (this.#isClosed) return;
    const protocols = listProtocols({ client, token: freshToken, resume });
    const webSocket = new WebSocket(url, (headers ? { protocols, headers } : protocols) as string[]);
    this.#webSocket = webSocket;
    webSocket.onopen = () => {
      if (webSocket.protocol === REFUSED) return;
      this.#allowSilence(0);
      this.#events.onOpen();
    };
    webSocket.onmessage = ({ data }) => this.#receive(data);
    webSocket.onclose = ({ code, reason }) => this.#end(code, reason);
    // Node reports a failed connect with this event alone. Elsewhere a close with a better code comes first.
    webSocket.onerror = () => setTimeout(() => this.#end(LOST, ""));
  }

  #receive(text: string): void {
    if (this.#isClosed) return;
    let frame: FrameType;
    try {
      // Spread, so that `null` is a frame of no known type.
      frame = { ...JSON.parse(text) };
    } catch (cause) {
      this.#events.onError(
        createLinkFailure("E_SOCKET_FRAME", "The server sent a frame that is not JSON", cause),
      );
      return;
    }
    // Any frame is a sign of life, and a heartbeat says when to expect the next.
    if (frame.type === "heartbeat") this.#allowSilence(frame.interval * 2 + 1000);
    else this.#allowSilence(this.#allowedSilenceMs);
    this.#events.onFrame(frame);
  }

  #allowSilence(milliseconds: number): void {
    this.#allowedSilenceMs = milliseconds;
    clearTimeout(this.#silenceTimer);
    if (milliseconds > 0) {
      this.#silenceTimer = setTimeout(() => this.#end(LOST, "E_SOCKET_SILENT"), milliseconds);
    }
  }

  #end(code: number, reason: string): void {
    if (this.#isClosed) return;
    this.close();
    this.#events.onClose(code, reason);
  }
}
