import { rootContainer } from "@bannock/container/internal";
import type { IdentityType } from "@bannock/http";
import { misuse } from "@bannock/http/internal";
import type { KnownParameters, KnownRouteNameType, PublishOptionsType } from "@bannock/routing/internal";
import type { Hub } from "./hub.js";
import { userKey } from "./socket-route.js";

export type BroadcastOptionsType = Pick<PublishOptionsType, "subject">;

const hubs = new WeakMap<Broadcaster, Hub>();

export function broadcasterOf(hub: Hub): Broadcaster {
  const broadcaster = new Broadcaster();
  hubs.set(broadcaster, hub);
  return broadcaster;
}

/** One that a job resolved before `listen` has no hub of its own, and serves the app that runs now. */
function findHub(broadcaster: Broadcaster): Hub {
  const hub = hubs.get(broadcaster) ?? hubs.get(rootContainer.resolve(Broadcaster));
  if (hub && !hub.isClosed) return hub;
  throw misuse(
    "E_NO_APP",
    "The Broadcaster needs a listening app. Call app.listen() first; with several apps, resolve it from app.container.",
  );
}

/**
 * Reaches sockets from HTTP controllers and jobs, on every node.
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
    return withHub(this, async (hub) => {
      const route = hub.routes.get(routeName);
      if (!route) {
        throw misuse("E_UNKNOWN_ROUTE", `This app serves no socket route named "${routeName}".`);
      }
      const channel = route.channelOf(params);
      await hub.publish(route, typeof channel === "string" ? channel : await channel, data, options);
    });
  }

  /** Closes a user's sockets with 4403. Withdraw their rights first: the guards decide whether they return. */
  disconnect(userId: IdentityType["id"]): Promise<void> {
    return withHub(this, async (hub) => {
      if (!["string", "number", "bigint"].includes(typeof userId)) {
        throw misuse("E_INVALID_USER", "disconnect takes a user's id: a string or a number.");
      }
      await hub.disconnect(userKey(userId));
    });
  }
}

function withHub(broadcaster: Broadcaster, work: (hub: Hub) => Promise<void>): Promise<void> {
  try {
    const hub = findHub(broadcaster);
    return hub.logFailure(work(hub));
  } catch (error) {
    return Promise.reject(error);
  }
}
