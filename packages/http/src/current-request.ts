import type { ContextType } from "./types/context.js";

/**
 * Inject it to give a service the request that it serves. The service then lives for that request alone.
 *
 * @example
 * \@injectable()
 * class Basket {
 *   constructor(private current: CurrentRequest) {}
 *   get owner() { return this.current.context.user; }
 * }
 */
export class CurrentRequest {
  readonly context: ContextType;

  constructor(context: ContextType) {
    this.context = context;
  }
}
