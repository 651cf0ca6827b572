import { expect, test } from "bun:test";
import { connect } from "bannock/database";
import { toSql } from "bannock/permission/sql";
import { permit } from "../fixtures/rules.js";
import { wasFiltered } from "../internal.js";

test("a permission remembers which filters were asked of it, and no other does", () => {
  class Note {
    static modelName = "Note";
    id = 1;
  }
  const sql = connect(":memory:");
  const [asked, other] = [1, 2].map(() => permit(({ can }) => can("manage", "all")));
  expect(wasFiltered(asked, "read", "Note")).toBe(false);
  toSql(asked, "read", Note, { sql });
  toSql(asked, "update", "Tag", { sql });
  expect(wasFiltered(asked, "read", "Note")).toBe(true);
  expect(wasFiltered(asked, "update", "Tag")).toBe(true);
  expect(wasFiltered(asked, "update", "Note")).toBe(false);
  expect(wasFiltered(asked, "read", "Tag")).toBe(false);
  expect(wasFiltered(other, "read", "Note")).toBe(false);
});
