import { setImmediate } from "node:timers/promises";

const YIELD_BYTES = 256 * 1024;

/** A loop of deliveries that never lets the sockets drain would make every reader a slow one. */
export class Pacer {
  #bytes = 0;

  /** Counts a delivery, and gives a pause to await when one is due. */
  delivered(bytes: number): Promise<void> | undefined {
    this.#bytes += bytes;
    if (this.#bytes < YIELD_BYTES) return undefined;
    this.#bytes = 0;
    return setImmediate();
  }
}
