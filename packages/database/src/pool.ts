import type { SQL } from "bun";
import { Batch } from "./batch.js";
import { type BunAdapterType, findAdapter } from "./bun-adapter.js";
import { serverClient } from "./location.js";
import { notePooler, requireDirect } from "./pooler.js";
import type { Statement } from "./statement.js";

const RENEWAL_PAUSE_MS = 1000;
const MAX_ABANDONED = 3;

type SettingsType = { url: string; options: SQL.PostgresOrMySQLOptions };

/** Bun's pool of connections to a server, and the ways of getting fresh ones when those are of no more use. */
export class Pool {
  readonly options: SQL.Options;
  /** Whether statements are named only for as long as no pooler shows itself. See pooler.ts. */
  assumesDirect = false;
  /** Missing when the client was made by somebody else, and so cannot be replaced. */
  readonly #settings: SettingsType | undefined;
  /** Clients that were replaced, and still have work in hand. */
  readonly #abandoned = new Set<SQL>();
  /** Only on PostgreSQL, and not for a client that its owner may close at any moment. */
  readonly #batch: Batch | undefined;
  #client: SQL;
  #listener: SQL | undefined;
  #renewedAt = Number.NEGATIVE_INFINITY;
  #closed = false;

  constructor(source: SQL | SettingsType) {
    if (typeof source === "function") {
      this.#client = source;
      this.options = source.options;
      return;
    }
    this.#settings = source;
    this.#client = serverClient(source.url, source.options);
    this.options = this.client.options;
    const { adapter, prepare } = this.client.options;
    if (adapter === "postgres") this.#batch = new Batch();
    this.assumesDirect = adapter === "postgres" && prepare === true && source.options.prepare === undefined;
    if (this.assumesDirect) this.#client = serverClient(source.url, requireDirect(source.options));
  }

  /** Whatever is done with it comes after the queries that `send` has been given. */
  get client(): SQL {
    this.#batch?.release();
    return this.#client;
  }

  get adapter(): BunAdapterType {
    return findAdapter(this.#client);
  }

  send(statement: Statement): Promise<unknown> {
    return this.#batch?.send(statement, this.#client) ?? statement.build(this.#client);
  }

  stopNamingStatements(): void {
    if (!this.#settings || !this.assumesDirect) return;
    this.assumesDirect = false;
    this.#settings.options = { ...this.#settings.options, prepare: false };
    Object.assign(this.options, { prepare: false });
    notePooler(this.options);
    this.#replaceClient();
  }

  /** When one connection leads to a dead or demoted server, the others do too. Work in hand is not disturbed. */
  renewConnections(): void {
    if (performance.now() - this.#renewedAt < RENEWAL_PAUSE_MS) return;
    this.#renewedAt = performance.now();
    this.adapter.retire?.();
  }

  /** Makes room when every connection waits for an answer that may never come. Those are left to wait. */
  abandonConnections(): void {
    if (this.#abandoned.size < MAX_ABANDONED) this.#replaceClient();
  }

  /** Subscriptions have a client of their own, so that they outlast a replaced one. */
  openListener(): SQL {
    if (!this.#settings || this.#closed) return this.client;
    this.#listener ??= serverClient(this.#settings.url, this.#settings.options);
    return this.#listener;
  }

  async close(options?: { timeout?: number }): Promise<void> {
    this.#closed = true;
    const clients = [this.client, this.#listener, ...this.#abandoned];
    await Promise.all(clients.map((client) => client?.close(options)));
  }

  #replaceClient(): void {
    if (!this.#settings || this.#closed) return;
    const { url, options } = this.#settings;
    const old = this.client;
    this.#client = serverClient(url, this.assumesDirect ? requireDirect(options) : options);
    this.#abandoned.add(old);
    void old.close().then(() => this.#abandoned.delete(old));
  }
}
