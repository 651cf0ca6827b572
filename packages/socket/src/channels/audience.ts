import type { ILogger } from "@bannock/http";
import type { EventType } from "../brokers/broker.js";
import type { Connection } from "../connections/connection.js";
import { type UnpackedSubjectType, unpackSubject } from "../subjects/subjects.js";

/** Gives the test of who may get an event. A rule that throws refuses, and is logged once for the event. */
export function createAudienceTest(
  { subject, except }: EventType,
  logger: ILogger,
): (connection: Connection) => boolean {
  let unpacked: UnpackedSubjectType | undefined;
  let isLogged = false;
  return ({ client, session, route }) => {
    if (except !== undefined && client === except) return false;
    if (subject === undefined) return true;
    try {
      unpacked ??= unpackSubject(subject);
      return session.permission.can("read", unpacked.readAs(session.permission));
    } catch (err) {
      if (!isLogged) logger.error({ err, route: route.name }, "A rule failed, so an event was withheld");
      isLogged = true;
      return false;
    }
  };
}
