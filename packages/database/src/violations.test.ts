import { expect, test } from "bun:test";
import {
  connect,
  isDatabaseUnavailable,
  isForeignKeyViolation,
  isUniqueViolation,
  violationOf,
} from "bannock/database";
import { available, dialects, freshDatabase } from "../../../scripts/testing/services.js";

for (const dialect of dialects) {
  test.skipIf(!available(dialect))(`${dialect} tells its violations apart`, async () => {
    await using sql = connect(await freshDatabase(dialect));
    const failure = (text) => sql.unsafe(text).catch((error) => error);
    await sql`create table users (id integer primary key, email varchar(40) unique, name varchar(40) not null)`;
    await sql`create unique index users_name_key on users (name)`;
    await sql`create table posts (author integer, foreign key (author) references users (id) on delete restrict)`;
    await sql`insert into users values (1, ${"x' for key 'name"}, 'a')`;
    await sql`insert into posts values (1)`;

    const email = await failure("insert into users values (2, 'x'' for key ''name', 'b')");
    const name = await failure("insert into users values (2, 'y', 'a')");
    const primary = await failure("insert into users values (1, 'y', 'b')");
    const orphan = await failure("insert into posts values (9)");
    const parent = await failure("delete from users");
    const notNull = await failure("insert into users values (2, 'y', null)");
    const wrapped = new Error("Query failed", { cause: email });
    const errors = { email, name, primary, orphan, parent, notNull, wrapped, text: "23505", nothing: null };
    const matching = (check) => Object.keys(errors).filter((key) => check(errors[key]));

    expect(matching((error) => isUniqueViolation(error))).toEqual(["email", "name", "primary", "wrapped"]);
    expect(matching((error) => isUniqueViolation(error, "email"))).toEqual(["email", "wrapped"]);
    expect(matching((error) => isUniqueViolation(error, "name"))).toEqual(["name"]);
    expect(matching(isForeignKeyViolation)).toEqual(["orphan", "parent"]);
    expect(matching(isDatabaseUnavailable)).toEqual([]);
    expect(violationOf(orphan).columns).toEqual(dialect === "sqlite" ? [] : ["author"]);
    expect(violationOf(name).constraint).toBe(dialect === "sqlite" ? undefined : "users_name_key");
  });
}
