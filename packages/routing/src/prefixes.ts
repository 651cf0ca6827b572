// Several apps in a process share the default router, and each may have a prefix of its own. So a route remembers
// the prefix of the app that serves it, and the router's own applies only where none has.
import type { RouteConfigType } from "./types/config.js";

type PrefixesType = {
  /** Of the apps that run it now, earliest first. */
  running: { prefix: string }[];
  /** Of the latest app that listed its controller. */
  listed?: string;
};

const byRoute = new WeakMap<RouteConfigType, PrefixesType>();

function readPrefixes(route: RouteConfigType): PrefixesType {
  const prefixes = byRoute.get(route) ?? { running: [] };
  byRoute.set(route, prefixes);
  return prefixes;
}

export function findPrefix(route: RouteConfigType): string | undefined {
  const prefixes = byRoute.get(route);
  return prefixes?.running[0]?.prefix ?? prefixes?.listed;
}

export function noteListed(route: RouteConfigType, prefix: string): void {
  readPrefixes(route).listed = prefix;
}

/** Until the result is called. */
export function noteRunning(route: RouteConfigType, prefix: string): () => void {
  const { running } = readPrefixes(route);
  const entry = { prefix };
  running.push(entry);
  return () => void running.splice(running.indexOf(entry), 1);
}
