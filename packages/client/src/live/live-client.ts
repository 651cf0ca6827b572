import type { SocketException } from "../socket/socket-exception.js";
import type { SocketOptionsType } from "../socket/types.js";
import { LiveConnection, type LiveInputType } from "./live-connection.js";

/**
 * Says when the answers of routes with `live` are stale. No data travels here: ask again by the ordinary GET.
 * All of its watches share one socket, which reconnects by itself.
 *
 * @example
 * const live = new LiveClient("https://api.example.com", { token });
 * const stop = live.watch("api.issues.list", { queries: { state: "open" } }, reload);
 */
export class LiveClient {
  readonly #connection: LiveConnection;

  /** `baseURL` is as for a `Fetcher`, and defaults to the page's own origin. */
  constructor(baseURL?: string | URL, options: SocketOptionsType = {}) {
    this.#connection = new LiveConnection(baseURL, options);
  }

  /**
   * Calls `onStale` once the watch is confirmed, and whenever the answer may have changed. A refusal calls `onError`
   * with the status and code that the GET would give. Gives a function that ends the watch.
   */
  watch(
    routeName: string,
    input: LiveInputType | undefined,
    onStale: () => void,
    onError?: (error: SocketException) => void,
  ): () => void {
    return this.#connection.watch({ name: routeName }, input ?? {}, onStale, onError);
  }

  /** Call it when the user signs in or out: the socket then takes the new token or cookie. */
  reconnect(): void {
    this.#connection.reconnect();
  }

  /** Ends every watch, for good. */
  close(): void {
    this.#connection.close();
  }
}
