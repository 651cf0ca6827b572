type EntryType = { name: PropertyKey; listener: (...values: never) => void };

/** `Events` maps each event's name to its listeners' arguments. */
export class Listeners<Events extends Record<string, unknown[]>> {
  readonly #entries = new Set<EntryType>();

  /** Gives a function that removes the listener. */
  add<Name extends keyof Events>(name: Name, listener: (...values: Events[Name]) => void): () => void {
    const entry: EntryType = { name, listener };
    this.#entries.add(entry);
    return () => {
      this.#entries.delete(entry);
    };
  }

  emit<Name extends keyof Events>(name: Name, ...values: Events[Name]): void {
    // A copy, since a listener may add others.
    for (const { name: wanted, listener } of [...this.#entries]) {
      if (wanted === name) listener(...(values as never));
    }
  }
}
