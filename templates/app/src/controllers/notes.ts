import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { NoteRepository } from "../repositories/notes";
import { NewNote, Note } from "../schemas";

// `authorize` asks the rules in src/permissions/note.ts before a method runs, and checks each row of a list.
const routes = defineRoutes(
  {
    name: "api.notes",
    path: "/api/notes",
    auth: true,
    params: { id: type("string.uuid") },
    resource: { subject: "Note", load: ({ params, resolve }) => resolve(NoteRepository).find(params.id) },
  },
  {
    list: {
      method: "GET",
      path: "",
      description: "The newest notes that you may read",
      authorize: { action: "read", list: "" },
      // The page's list follows each write of a note that its user may read.
      live: true,
      response: Note.array(),
    },
    create: {
      method: "POST",
      path: "",
      description: "Write a note",
      status: 201,
      authorize: {
        action: "create",
        build: ({ payload, user }) => ({
          ...payload,
          id: Bun.randomUUIDv7(),
          authorId: user.id,
          authorName: user.name,
        }),
      },
      payload: NewNote,
      response: Note,
    },
    delete: {
      method: "DELETE",
      path: "/:id",
      description: "Delete a note",
      status: 204,
      authorize: "delete",
    },
  },
);

@Route.controller(routes)
export class NoteController {
  constructor(private notes: NoteRepository) {}

  async list({ permission, response }: ContextOf<typeof routes.list>) {
    return response.json(await this.notes.list(permission));
  }

  async create({ record, response }: ContextOf<typeof routes.create>) {
    await this.notes.create(record);
    return response.json(record);
  }

  async delete({ record, response }: ContextOf<typeof routes.delete>) {
    await this.notes.delete(record.id);
    return response.noContent();
  }
}
