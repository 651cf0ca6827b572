import { defineRoute, Route } from "bannock/routing";
import type { ContextType } from "bannock/socket";
import { type } from "bannock/validation";

const live = defineRoute({
  name: "api.notes.live",
  path: "/ws/notes",
  description: "Which note has changed, and who is here",
  auth: true,
  event: type({ id: "string" }),
  presence: { fields: ["name"] },
  history: 100,
});

@Route.socket(live)
export class NotesSocket {
  async open({ channel }: ContextType<typeof live>) {
    await channel.subscribe();
  }

  /** Runs for each message from a client. This page only listens. */
  index() {}
}
