import { subject } from "bannock/permission";
import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { Broadcaster } from "bannock/socket";
import { type } from "bannock/validation";
import { NotePermission } from "../permissions/note";
import { NoteRepository } from "../repositories/notes";
import { NewNote, Note } from "../schemas";

/** Tells those who may read the note, and nobody else. */
function announce(broadcaster: Broadcaster, note: Note) {
  return broadcaster.publish("api.notes.live", {}, { id: note.id }, { subject: subject("Note", note) });
}

const list = defineRoute({
  name: "api.notes.list",
  method: "GET",
  path: "/api/notes",
  description: "The newest notes that you may read",
  auth: true,
  permission: NotePermission,
  response: Note.array(),
});

@Route.http(list)
export class ListNotes {
  constructor(private notes: NoteRepository) {}

  async index({ permission, response }: ContextOf<typeof list>) {
    return response.json(await this.notes.list(permission));
  }
}

const create = defineRoute({
  name: "api.notes.create",
  method: "POST",
  path: "/api/notes",
  description: "Write a note",
  auth: true,
  payload: NewNote,
  response: Note,
  invalidates: ["api.notes.list"],
});

@Route.http(create)
export class CreateNote {
  constructor(
    private notes: NoteRepository,
    private broadcaster: Broadcaster,
  ) {}

  async index({ user, payload, response }: ContextOf<typeof create>) {
    const note = await this.notes.create(user, payload);
    await announce(this.broadcaster, note);
    return response.json(note, 201);
  }
}

const remove = defineRoute({
  name: "api.notes.delete",
  method: "DELETE",
  path: "/api/notes/:id",
  description: "Delete a note",
  auth: true,
  permission: NotePermission,
  params: { id: type("string.uuid") },
  invalidates: ["api.notes.list"],
});

@Route.http(remove)
export class DeleteNote {
  constructor(
    private notes: NoteRepository,
    private broadcaster: Broadcaster,
  ) {}

  async index({ params, permission, response }: ContextOf<typeof remove>) {
    const note = await this.notes.find(params.id, permission);
    if (!note) return response.notFound();
    permission.ensure("delete", subject("Note", note));
    await this.notes.delete(note.id);
    await announce(this.broadcaster, note);
    return response.noContent();
  }
}
