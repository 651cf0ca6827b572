import type { RouteConfigType } from "@bannock/routing";
import { listSubjectNames } from "@bannock/socket/broadcasting";
import type { Awaitable } from "./step.js";

export type NeedsCacheType = { cache: { clear(routes: readonly string[]): Awaitable<void> } | undefined };

/** The name by which nodes tell each other of this route's records. */
export function nameSubject({ resource }: RouteConfigType): string | undefined {
  return resource && listSubjectNames(resource.subject)[0];
}

/** The names of the GET routes that show records of any of these subjects. */
export function listReaders(routes: readonly RouteConfigType[], subjects: readonly string[]): string[] {
  const readers = routes.filter(
    (route) => route.method === "GET" && subjects.includes(nameSubject(route) ?? ""),
  );
  return readers.map((route) => route.name);
}
