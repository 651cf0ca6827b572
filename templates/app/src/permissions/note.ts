import { Permission } from "bannock/permission";
import type { Note, User } from "../schemas";

/** These rules guard the routes, filter the SQL, choose who gets a socket event, and show the buttons. */
export class NotePermission extends Permission<{ Note: Note }> {
  override setUserPermissions(user: User | null) {
    if (!user) return this;
    this.ability.can("read", "Note", { visibility: "shared" });
    this.ability.can(["read", "delete"], "Note", { authorId: user.id });
    return this;
  }

  check() {
    return this.canSome("read", "Note");
  }
}
