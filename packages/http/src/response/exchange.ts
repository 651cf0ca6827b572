import type { ClientType } from "../request/client.js";
import type { SharedServicesType } from "../services.js";
import type { ILogger } from "../types/logger.js";

/** The part of a request's context that making a response needs. */
export interface IExchange {
  readonly original: Request;
  readonly server: Bun.Server<unknown>;
  readonly services: SharedServicesType<never>;
  readonly method: string;
  readonly header: Headers;
  readonly client: ClientType;
  readonly logger: ILogger;
  readonly addedHeaders: Headers | undefined;
  addHeader(name: string, value: string): void;
}
