import type { ILogger } from "@bannock/http";
import type { EventType } from "../brokers/broker.js";
import type { Connection } from "../connections/connection.js";
import { createReadTest, type ReadTestType } from "./subjects.js";

/** Gives the test of who may get an event. A rule that throws refuses, and is logged once for the event. */
export function createAudienceTest(
  { subject, except }: EventType,
  logger: ILogger,
): (connection: Connection) => boolean {
  let mayRead: ReadTestType | undefined;
  let isLogged = false;
  return ({ client, session, route }) => {
    if (except !== undefined && client === except) return false;
    if (subject === undefined) return true;
    try {
      mayRead ??= createReadTest(subject);
      return mayRead(session.permission);
    } catch (err) {
      if (!isLogged) logger.error({ err, route: route.name }, "A rule failed, so an event was withheld");
      isLogged = true;
      return false;
    }
  };
}
