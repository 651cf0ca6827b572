import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import { toSql } from "bannock/permission/sql";
import type { NotePermission } from "../permissions/note";
import type { NewNote, Note, User } from "../schemas";

@injectable()
export class NoteRepository {
  constructor(private sql: Database) {}

  /** The newest hundred that the user may read. */
  async list(permission: NotePermission): Promise<Note[]> {
    return this.sql`${this.readable(permission)} order by notes.id desc limit 100`;
  }

  async find(id: string, permission: NotePermission): Promise<Note | undefined> {
    const [note] = await this.sql`${this.readable(permission)} and notes.id = ${id}`;
    return note;
  }

  async create(author: User, { text, visibility }: NewNote): Promise<Note> {
    const id = Bun.randomUUIDv7();
    await this.sql`insert into notes ${this.sql({ id, author_id: author.id, text, visibility })}`;
    return { id, text, visibility, authorId: author.id, authorName: author.name };
  }

  async delete(id: string): Promise<void> {
    await this.sql`delete from notes where id = ${id}`;
  }

  private readable(permission: NotePermission) {
    const allowed = toSql(permission, "read", "Note", { sql: this.sql, columns: { authorId: "author_id" } });
    return this.sql`
      select notes.id, text, visibility, author_id as "authorId", users.name as "authorName"
      from notes join users on users.id = author_id
      where ${allowed}`;
  }
}
