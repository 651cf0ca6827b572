import type { SQL } from "bun";
import { linesFrom } from "./catalogue.js";
import { tokensOf } from "./tokens.js";

const USER_TABLE = "t.type = 'table' and t.name not like 'sqlite\\_%' escape '\\'";

// From pragmas, since a rebuild or an ALTER rewrites the text of a table that is otherwise the same.
const QUERIES = [
  `select 'table ' || name || iif(strict, ' strict', '') || iif(wr, ' without rowid', '')
   from pragma_table_list t where schema = 'main' and ${USER_TABLE}`,
  `select 'column ' || t.name || '.' || c.name || ' ' || lower(c.type) || iif(c.pk, ' primary key', '')
     || iif(c."notnull", ' not null', '') || coalesce(' default ' || c.dflt_value, '') || iif(c.hidden > 1, ' generated', '')
   from sqlite_schema t, pragma_table_xinfo(t.name) c where ${USER_TABLE}`,
  `select 'unique ' || t.name || ' (' || (select group_concat(name, ', ') from pragma_index_info(i.name)) || ')'
   from sqlite_schema t, pragma_index_list(t.name) i where ${USER_TABLE} and i.origin = 'u'`,
  `select 'foreign key ' || t.name || '.' || k."from" || ' references ' || k."table"
     || ' on update ' || lower(k.on_update) || ' on delete ' || lower(k.on_delete)
   from sqlite_schema t, pragma_foreign_key_list(t.name) k where ${USER_TABLE}`,
];

/** A definition's words, with case, spacing, comments and the quoting of names evened out. */
function wordsOf(definition: string): string[] {
  return Array.from(tokensOf(definition, "sqlite"), ({ text }) =>
    text.startsWith("'") ? text : text.replace(/^["`[](.*)["`\]]$/s, "$1").toLowerCase(),
  );
}

/** What no pragma tells of a table: its checks, collations and AUTOINCREMENT. */
function clausesOf(words: string[]): string[] {
  return words.flatMap((word, start) => {
    if (word === "autoincrement") return [word];
    if (word === "collate") return [`collate ${words[start + 1]}`];
    if (word !== "check" || words[start + 1] !== "(") return [];
    let end = start + 2;
    for (let depth = 1; depth > 0 && end < words.length; end++) {
      depth += Number(words[end] === "(") - Number(words[end] === ")");
    }
    return [words.slice(start, end).join(" ")];
  });
}

export async function describeSqliteSchema(sql: SQL): Promise<string[]> {
  const objects: { type: string; name: string; sql: string }[] =
    await sql`select type, name, sql from sqlite_schema where sql is not null`;
  const written = objects.flatMap(({ type, name, sql: definition }) => {
    const words = wordsOf(definition);
    if (type !== "table" || words[1] === "virtual") return [words.slice(1).join(" ")];
    return clausesOf(words).map((clause) => `${clause} on ${name}`);
  });
  return [...(await linesFrom(sql, QUERIES)), ...written];
}
