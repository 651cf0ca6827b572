import type { SocketLimitsType } from "../limits.js";
import type { FrameType } from "../socket-route.js";

/** One connection's frames that wait for their handler, within the limits on rate, count and size. */
export class Inbox {
  #frames: FrameType[] | undefined;
  #size = 0;
  /** How much of the burst is used up, as of `#countedAt`. */
  #used = 0;
  #countedAt = 0;

  /** False if the frame is one too many. */
  add(frame: FrameType, size: number, limits: SocketLimitsType): boolean {
    const now = performance.now();
    this.#used = Math.max(0, this.#used - ((now - this.#countedAt) / 1000) * limits.messageRate) + 1;
    this.#countedAt = now;
    const waiting = this.#frames?.length ?? 0;
    if (this.#used > limits.messageBurst || waiting >= limits.messageQueue) return false;
    if (waiting > 0 && this.#size + size > limits.socketBuffer) return false;
    this.#frames ??= [];
    this.#frames.push(frame);
    this.#size += size;
    return true;
  }

  take(): FrameType | undefined {
    const frame = this.#frames?.shift();
    if (frame === undefined) this.clear();
    else this.#size -= Buffer.byteLength(frame);
    return frame;
  }

  clear(): void {
    this.#frames = undefined;
    this.#size = 0;
  }
}
