import type { SQL } from "bun";

/** By position, or on SQLite also by name. */
export type ValuesType = unknown[] | Record<string, unknown> | undefined;

/** A query's whole text, with a placeholder for each value. */
export type WrittenType = [text: string, values: ValuesType];

/** A query that is not tied to a connection yet. */
export class Statement {
  /** The shape of each row, as set by `values()` and `raw()`. */
  rows: "objects" | "values" | "raw" = "objects";
  simple = false;
  cancelled = false;
  /** Bun's query, once there is one. */
  sent: SQL.Query<unknown> | undefined = undefined;

  /** `source` is a template's pieces, the text given to `unsafe`, or with `isFile` a path. */
  constructor(
    public source: TemplateStringsArray | string,
    readonly values: ValuesType,
    public isFile = false,
  ) {}

  /** The text up to the first value, which is enough to tell what kind of statement this is. */
  get beginning(): string {
    return typeof this.source === "string" ? this.source : (this.source[0] ?? "");
  }

  async readFile(): Promise<void> {
    this.source = await Bun.file(this.beginning).text();
    this.isFile = false;
  }

  /** Bun's query for this statement on `client`, not yet started. `written` replaces its text and values. */
  build(client: SQL, written?: WrittenType): SQL.Query<unknown> {
    const query = written ? client.unsafe(...written) : this.create(client);
    if (this.rows !== "objects") query[this.rows]();
    if (this.simple) query.simple();
    if (this.cancelled) query.cancel();
    this.sent = query;
    return query;
  }

  /** As `build`, with none of the settings. */
  create(client: SQL): SQL.Query<unknown> {
    const { source, values } = this;
    if (typeof source !== "string") return client(source, ...(values as unknown[]));
    return this.isFile ? client.file(source, values) : client.unsafe(source, values);
  }
}
