import { rootContainer } from "@bannock/container/internal";
import type { IdentityType } from "@bannock/http";
import { misuse } from "@bannock/http/internal";
import type { KnownParameters, KnownRouteNameType, PublishOptionsType } from "@bannock/routing/internal";
import { userKey } from "./socket-route.js";

export type BroadcastOptionsType = Pick<PublishOptionsType, "subject">;

/** The running app that does a broadcaster's work. `user` is a user's key. */
export interface IBroadcastTarget {
  readonly isClosed: boolean;
  publish(routeName: string, params: unknown, data: unknown, options: BroadcastOptionsType): Promise<void>;
  disconnect(user: string): Promise<void>;
  refresh(user: string): Promise<void>;
  changed(record: object, before: object | undefined): Promise<void>;
  logFailure(error: unknown): void;
}

const targets = new WeakMap<Broadcaster, IBroadcastTarget>();

export function createBroadcaster(target: IBroadcastTarget): Broadcaster {
  const broadcaster = new Broadcaster();
  targets.set(broadcaster, target);
  return broadcaster;
}

/** One that a job resolved before `listen` has no app of its own, and serves the one that runs now. */
function findTarget(broadcaster: Broadcaster): IBroadcastTarget {
  const target = targets.get(broadcaster) ?? targets.get(rootContainer.resolve(Broadcaster));
  if (target && !target.isClosed) return target;
  throw misuse(
    "E_NO_APP",
    "The Broadcaster needs a running app. Call app.listen() or app.start() first; with several apps, resolve it from app.container.",
  );
}

/** If the work fails with nobody waiting, that costs a line in the log and not the process. */
function run(broadcaster: Broadcaster, work: (target: IBroadcastTarget) => Promise<void>): Promise<void> {
  try {
    const target = findTarget(broadcaster);
    const done = Promise.try(work, target);
    done.catch((error) => target.logFailure(error));
    return done;
  } catch (error) {
    return Promise.reject(error);
  }
}

function readUserId(userId: IdentityType["id"], method: string): string {
  if (["string", "number", "bigint"].includes(typeof userId)) return userKey(userId);
  throw misuse("E_INVALID_USER", `${method} takes a user's id: a string or a number.`);
}

/**
 * Reaches sockets and live queries from HTTP controllers and jobs, on every node.
 *
 * @example
 * constructor(private broadcaster: Broadcaster) {}
 * await this.broadcaster.publish("api.rooms.chat", { roomId: 7 }, { text: "Closing soon" });
 */
export class Broadcaster {
  /** Publishes `data`, checked and stripped by the route's schema. `params` are as for `router.generate`. */
  publish<Name extends KnownRouteNameType>(
    routeName: Name,
    params: KnownParameters<Name>,
    data: unknown,
    options: BroadcastOptionsType = {},
  ): Promise<void> {
    return run(this, (target) => target.publish(routeName, params, data, options));
  }

  /** Closes a user's sockets with 4403. Withdraw their rights first: the guards decide whether they return. */
  disconnect(userId: IdentityType["id"]): Promise<void> {
    return run(this, (target) => target.disconnect(readUserId(userId, "disconnect")));
  }

  /**
   * Says that a user's rights have changed. Their connections pass the guards again and stay open, with new rules,
   * and all their live queries refetch. Inside a transaction it takes effect at the commit.
   */
  refresh(userId: IdentityType["id"]): Promise<void> {
    return run(this, (target) => target.refresh(readUserId(userId, "refresh")));
  }

  /**
   * Says that a record was made, changed or deleted, where no route with `authorize` did it. Live queries refetch for
   * those who may read `record` or `before`. Inside a transaction it takes effect at the commit.
   *
   * @example
   * await this.broadcaster.changed(subject("Issue", closed), subject("Issue", open));
   */
  changed(record: object, before?: object): Promise<void> {
    return run(this, (target) => target.changed(record, before ?? undefined));
  }
}
