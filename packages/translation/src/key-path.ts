import { memoize } from "./memoize.js";
import { own } from "./own.js";

/** A key, cut at its dots once. Its strings are reused, which makes looking them up several times quicker. */
export class KeyPath {
  private readonly key: string;
  private readonly suffixed = new Map<string, KeyPath>();
  private readonly cuts: [head: string, rest: string, restPath?: KeyPath][] = [];

  constructor(key: string) {
    this.key = key;
    for (let dot = key.indexOf("."); dot >= 0; dot = key.indexOf(".", dot + 1)) {
      this.cuts.push([key.slice(0, dot), key.slice(dot + 1)]);
    }
  }

  /** The path of `<key>_<form>`. */
  withForm(form: string): KeyPath {
    let path = this.suffixed.get(form);
    if (!path) {
      path = new KeyPath(`${this.key}_${form}`);
      this.suffixed.set(form, path);
    }
    return path;
  }

  /** A literal key with dots is found before a nested path. */
  findIn(group: unknown): unknown {
    let found = own(group, this.key);
    for (const cut of this.cuts) {
      if (found !== undefined) break;
      const inner = own(group, cut[0]);
      if (!inner) continue;
      cut[2] ??= new KeyPath(cut[1]);
      found = cut[2].findIn(inner);
    }
    return found;
  }
}

const maxKeptLength = 200;
const kept = /* @__PURE__ */ memoize(5000, (key: string) => new KeyPath(key));

export function pathOf(key: string): KeyPath {
  return key.length > maxKeptLength ? new KeyPath(key) : kept(key);
}
