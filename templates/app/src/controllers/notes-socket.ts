import { Route } from "bannock/routing";
import type { ContextType } from "bannock/socket";

@Route.socket("/ws/notes", {
  name: "api.notes.presence",
  description: "Who is here",
  auth: true,
  presence: { fields: ["name"] },
})
export class NotesSocket {
  async open({ channel }: ContextType) {
    await channel.subscribe();
  }

  /** Runs for each message from a client. This page sends none. */
  index() {}
}
