import type { Database } from "bun:sqlite";
import type { SQL } from "bun";

/**
 * The object behind a `Bun.SQL`, which Bun does not document. Every member is optional: on a Bun that lacks one,
 * queries take Bun's public path, and only what is named here is lost. The tests notice each loss.
 */
export type BunAdapterType = {
  /** Writes out a template with its fragments and helpers. For kept statements, batches, dates on SQLite, and tracing. */
  normalizeQuery?(strings: TemplateStringsArray, values: unknown): [text: string, values: unknown[]];
  /** SQLite's connection, until it is closed. For kept statements. */
  db?: Database | null;
  /** Closes idle connections, and busy ones once they are done. For a quick recovery after a failover. */
  retire?(): void;
};

const adapters = new WeakMap<SQL, BunAdapterType>();

export function findAdapter(client: SQL): BunAdapterType {
  let adapter = adapters.get(client);
  if (!adapter) {
    // Each query refers to its adapter. This one is never run.
    const query = client``;
    const key = Object.getOwnPropertySymbols(query).find(({ description }) => description === "adapter");
    adapter = (key && (Reflect.get(query, key) as BunAdapterType | undefined)) ?? {};
    adapters.set(client, adapter);
  }
  return adapter;
}
