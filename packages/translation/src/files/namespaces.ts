// In i18next a key belongs to a namespace, and `$t(key)` looks in the namespace at hand. Here every key is a full path,
// so nested keys are rewritten as the namespaces become one catalogue.
import { isObjectOrList } from "@bannock/common/objects";
import { leavesOf } from "../translator/catalogue.js";
import type { GroupType } from "./read-file.js";

/** One file of one locale. */
export type NamespaceType = { locale: string; name: string; path: string; messages: GroupType };

/** The key of a `$t(…)`, as far as it is plain text (group 1), and the brace of a placeholder that continues it (2). */
const nestedKey = /\$t\(\s*([^,(){]*)(\{?)/g;
/** What projects give as `defaultNS` or `fallbackNS`. */
const sharedNamespaces = ["translation", "common"];

function mapTexts(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === "string") return change(value);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change));
  if (!isObjectOrList(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, mapTexts(inner, change)]));
}

/** The paths in each namespace, in any locale. */
function listPaths(namespaces: NamespaceType[]): Map<string, Set<string>> {
  const paths = new Map<string, Set<string>>();
  for (const { name, messages } of namespaces) {
    const known = paths.get(name) ?? new Set();
    for (const { path, plural } of leavesOf(messages)) known.add(path).add(plural?.key ?? path);
    paths.set(name, known);
  }
  return paths;
}

/** Gives each namespace's messages as its locale's catalogue holds them: under its name, unless it is the only one. */
export function joinNamespaces(namespaces: NamespaceType[]): NamespaceType[] {
  const paths = listPaths(namespaces);

  /** The message's own namespace if it has the key, or else the likeliest that has. */
  function findOwner(own: string, key: string, isBeginning: boolean): string {
    const candidates = [own, ...sharedNamespaces, ...paths.keys()];
    const hasKey = (name: string): boolean => {
      const known = paths.get(name) ?? new Set();
      return isBeginning ? [...known].some((path) => path.startsWith(key)) : known.has(key);
    };
    return candidates.find(hasKey) ?? own;
  }

  function rewriteKey(own: string, key: string, isBeginning: boolean): string {
    if (paths.size === 1) return key.startsWith(`${own}:`) ? key.slice(own.length + 1) : key;
    return key.includes(":") ? key : `${findOwner(own, key.trim(), isBeginning)}:${key}`;
  }

  return namespaces.map((namespace) => {
    const { name } = namespace;
    const messages = mapTexts(namespace.messages, (text) =>
      text.replace(nestedKey, (_, key, brace) => `$t(${rewriteKey(name, key, brace !== "")}${brace}`),
    ) as GroupType;
    if (paths.size === 1) return { ...namespace, messages };
    // A catalogue whose only key is `default` would be taken for a module, and unwrapped.
    const siblings = name === "default" ? [...paths.keys()].map((other) => [other, {}]) : [];
    return { ...namespace, messages: Object.fromEntries([...siblings, [name, messages]]) };
  });
}
