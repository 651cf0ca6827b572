import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import { type ColumnType, columnsOf, toSql } from "bannock/permission/sql";
import type { NotePermission } from "../permissions/note";
import type { Note } from "../schemas";

@injectable()
export class NoteRepository {
  private columns?: Record<string, ColumnType>;

  constructor(private sql: Database) {}

  /** The newest hundred that the user may read. */
  async list(permission: NotePermission): Promise<Note[]> {
    this.columns ??= await columnsOf(this.sql, "notes");
    const readable = toSql(permission, "read", "Note", {
      sql: this.sql,
      columns: this.columns,
      table: "notes",
    });
    return this.sql`${this.select()} where ${readable} order by notes.id desc limit 100`;
  }

  /** Finds it whoever asks: the route's `authorize` does the checking. */
  async find(id: string): Promise<Note | undefined> {
    const [note] = await this.sql`${this.select()} where notes.id = ${id}`;
    return note;
  }

  async create({ id, authorId, text, visibility }: Note): Promise<void> {
    await this.sql`insert into notes ${this.sql({ id, author_id: authorId, text, visibility })}`;
  }

  async delete(id: string): Promise<void> {
    await this.sql`delete from notes where id = ${id}`;
  }

  private select() {
    return this.sql`
      select notes.id, text, visibility, author_id as "authorId", users.name as "authorName"
      from notes join users on users.id = author_id`;
  }
}
