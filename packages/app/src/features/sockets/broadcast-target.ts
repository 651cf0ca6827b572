import { afterOpenTransactions } from "@bannock/database/light";
import { misuse } from "@bannock/http/internal";
import { kindOf } from "@bannock/permission/internal";
import type { BroadcastOptionsType } from "@bannock/socket";
import { type IBroadcastTarget, listSubjectNames } from "@bannock/socket/broadcasting";
import type { Hub } from "@bannock/socket/internal";
import type { HostType } from "../../core/feature.js";
import { listReaders, type NeedsCacheType } from "../../core/subjects.js";

function requireRecord(record: unknown): void {
  if (typeof record === "object" && record !== null) return;
  throw misuse("E_NO_SUBJECT", 'changed takes a tagged record, such as subject("Issue", row).');
}

/** Does the work of an app's `Broadcaster`. An app with no sockets has no hub, and loads none of their code. */
export class BroadcastTarget implements IBroadcastTarget {
  isClosed = false;
  readonly #host: HostType;
  readonly #hub: Hub | undefined;
  readonly #cache: NeedsCacheType["cache"];

  constructor(host: HostType, hub: Hub | undefined, cache: NeedsCacheType["cache"]) {
    this.#host = host;
    this.#hub = hub;
    this.#cache = cache;
  }

  async publish(
    routeName: string,
    params: unknown,
    data: unknown,
    options: BroadcastOptionsType,
  ): Promise<void> {
    const route = this.#hub?.routes.get(routeName);
    if (!route) throw misuse("E_UNKNOWN_ROUTE", `This app serves no socket route named "${routeName}".`);
    const channel = route.channelOf(params);
    // Awaited only if a schema is async, so that calls keep their order.
    await this.#hub?.publish(route, typeof channel === "string" ? channel : await channel, data, options);
  }

  async disconnect(user: string): Promise<void> {
    await this.#hub?.disconnect(user);
  }

  refresh(user: string): Promise<void> {
    return afterOpenTransactions(() => this.#hub?.signals.send({ type: "refresh", user }));
  }

  changed(record: object, before: object | undefined): Promise<void> {
    const states = before ? [record, before] : [record];
    states.forEach(requireRecord);
    const subjects = [...new Set(states.flatMap((state) => listSubjectNames(kindOf(state))))];
    const readers = listReaders(this.#host.routes, subjects);
    // The records are copied now, since the caller may go on to change them.
    const signal = this.#hub?.signals.describeChange(
      { subjects, isCleared: readers.length > 0 },
      before,
      record,
    );
    return afterOpenTransactions(async () => {
      await this.#cache?.clear(readers);
      if (signal) await this.#hub?.signals.send(signal);
    });
  }

  logFailure(err: unknown): void {
    this.#host.logger.warn({ err }, "A channel operation failed");
  }
}
