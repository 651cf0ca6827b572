import { misuse } from "@bannock/http/internal";
import { Broadcaster } from "@bannock/socket";

/** The broadcaster of an app that has no sockets, and so loads none of their code. */
export class IdleBroadcaster extends Broadcaster {
  override publish(routeName: string): Promise<void> {
    const refused = Promise.reject(
      misuse("E_UNKNOWN_ROUTE", `This app serves no socket route named "${routeName}".`),
    );
    // As elsewhere, a publish that nobody waits for must not end the process.
    refused.catch(() => {});
    return refused;
  }

  override async disconnect(): Promise<void> {}
}
