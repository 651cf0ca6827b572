import { Permission } from "bannock/permission";
import type { Note, User } from "../schemas";

type Resources = { Note: { record: Note; actions: "create" | "read" | "delete" } };

/** These rules guard the routes, filter the SQL, choose whose list is refreshed, and show the buttons. */
export class NotePermission extends Permission<Resources> {
  override setUserPermissions(user: User | null) {
    if (!user) return this;
    this.ability.can("read", "Note", { visibility: "shared" });
    this.ability.can(["create", "read", "delete"], "Note", { authorId: user.id });
    return this;
  }
}
