import { expect, test } from "bun:test";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";
import { typecheck } from "../../../scripts/testing/typecheck.js";

const head = `import { and, defineRoles, EPermissionAction, EPermissionSubject, ERole, type IPermission, type IUser, type RoleTableType, not, or, Permission,
  type PermissionClassType, permissionFromJSON, rulesFromGrants, rulesFromTable, subject } from "bannock/permission";
import { toSql } from "bannock/permission/sql";
interface Article { id: number; title: string; at: Date; locked: boolean; tags: string[]; author: { id: number } | null }
type Resources = { Article: { record: Article; actions: "read" | "update" }; Note: { text: string } };
class Post { likes = 0; }
declare const sql: Bun.SQL;
declare const article: Article;
const typed = new Permission<Resources>();
const named = new Permission<"Article">();
const loose = new Permission();
const roles = defineRoles({ viewer: {}, editor: { inherits: ["viewer"] } });
`;

const right = `
import { AbilityBuilder, createMongoAbility } from "@casl/ability";
class Sync extends Permission<"Article"> {
  override setUserPermissions(user: { id: number } | null) {
    if (user) this.ability.can(["read", "update"], "Article", { authorId: user.id }).because("Own");
    return this;
  }
  async check(context: { user: unknown }) { return !!context.user; }
}
class Async extends Permission<Resources> {
  override readonly combining = "deny-wins";
  constructor(readonly bans: Set<number>) { super(); }
  override async setUserPermissions(_user: { id: string }) { return this; }
  override async allow(): Promise<void> {}
  override forbid(): this { return this; }
}
const chained: Sync = new Sync().setUserPermissions({ id: 1 }).allow().forbid().build();
const classes: PermissionClassType[] = [Permission, Sync, Async];
const general: IPermission[] = [loose, chained, typed];
const row: Record<string, unknown> = {};
chained.can("update", subject("Article", row), "any");
const [untyped] = await sql\`select * from articles\`;
chained.can("update", subject("Article", untyped), "title");
loose.permittedFields("update", subject("Article", untyped), ["title"]);
typed.ensure("update", subject("Article", untyped), "title");
chained.can(EPermissionAction.READ, EPermissionSubject.USER);
loose.ability.can("x", ["A", "B"], ["f"], or({ a: { $gt: 1 } }, (record) => record.a > 1));
loose.ability.can("x", "A", (record: Article) => record.locked);
loose.can("x", subject("A", article), "title");
loose.can("x", new Post(), "likes");
loose.canAll([["x", "A"], ["y", subject("B", row), "f"], ["z", new Post()], ["z", Post]]);
named.ability.can("read", Post, { likes: { $gt: 1 } });
typed.ability.can("manage", "all");
const kept = or({ id: 1 }, and((record: Article) => record.locked, not({ title: "a" })));
typed.ability.can("read", "Article", kept);
typed.ability.can("read", "Article", or<Article>({ id: 1 }, kept));
roles.holds({ id: 1, role: "editor", name: "Ada" }, "viewer");
rulesFromGrants({}, { id: 1, tenantId: 2 });
typed.ability.can("read", "Article", { "author.id": 1, author: { id: { $in: [1] } }, tags: "a", at: { $lt: new Date() } });
typed.ability.cannot("update", "Article", ["title", "author.*"], and({ locked: true }, not((record) => record.id > 1)));
typed.ability.can("anything", "Note", { text: /a/, $or: [{ text: null }] });
typed.canAny([["read", subject("Article", article), "title"], ["x", "Note"]]);
typed.ensureFields("update", subject("Article", article), { title: "a" });
const title: string | undefined = typed.pick(subject("Article", article)).title;
typed.ability.add(rulesFromTable<Resources>({ editor: { Article: { read: true, update: { when: { id: 1 }, fields: ["title"] } } } }, null, roles));
loose.ability.add(rulesFromTable({ [ERole.USER]: { Any: { read: { a: 1 }, edit: ["a"] } } }, { id: 1, role: ERole.USER }));
loose.ability.add(rulesFromGrants({ Article: { mode: "enough", actions: ["read"] } }, { id: 1 }, roles));
sql\`select \${toSql(typed, "read", "Article", { sql, columns: { "author.id": "author_id", tags: { json: true } } })}\`;
toSql(chained, "read", "Article", { sql, columns: { authorId: "author_id" } });
toSql(general[0] as IPermission, "read", "Article", { sql });
permissionFromJSON<Resources>(typed.toJSON()).can("read", "Article");
declare const Made: PermissionClassType;
new Made().allow().forbid().build().can("read", "Article");
new Made().setUserPermissions(null).allow().forbid().build().can("read", subject("Article", row));
interface Member extends IUser { orgId: number }
declare const member: Member;
const table: RoleTableType<Resources, "viewer" | "editor"> = { editor: { Article: { read: { id: 1 } } } };
typed.ability.add(rulesFromTable(table, member, roles, { where: { id: { $in: [1] } } }));
loose.ability.add(rulesFromTable({ editor: { Any: { read: true } } }, member, roles, { where: { orgId: 1 } }));
typed.ability.add(rulesFromTable<Resources, (typeof roles.names)[number]>({ editor: { Article: { read: (one) => one.locked, update: ["title"] } } }, null, roles));
const untypedTable = { editor: { Article: { read: true, update: ["title"] } } };
typed.ability.add(rulesFromTable(untypedTable, null, roles));
const wide: RoleTableType = untypedTable;
typed.ability.add(rulesFromTable(wide, null, roles));
typed.ability.add(rulesFromTable(wide, null));
named.ability.add(rulesFromTable({ editor: { Other: { read: true } } }, null, roles));
loose.ability.add(new AbilityBuilder(createMongoAbility).rules);
typed.ability.add(createMongoAbility<["read", "Article" | Article]>().rules);
export { classes, title };
`;

const wrong = [
  'named.ability.can("read", "Artcle")',
  'named.can("read", "Artcle")',
  'named.can("read", subject("Artcle", {}))',
  'typed.ability.can("raed", "Article")',
  'typed.ability.can("read", "Article", ["titel"])',
  'typed.ability.can("read", "Article", { titel: "a" })',
  'typed.ability.can("read", "Article", { id: "7" })',
  'typed.ability.can("read", "Article", { "author.idd": 1 })',
  'typed.ability.can("read", "Article", { id: { $gtt: 1 } })',
  'typed.ability.can("read", "Article", or({ titel: "a" }))',
  'typed.ability.can("read", "Article", (record) => record.titel)',
  'typed.can("raed", subject("Article", article))',
  'typed.can("read", subject("Article", article), "titel")',
  'typed.canAll([["raed", "Article"]])',
  'toSql(typed, "raed", "Article", { sql })',
  'toSql(typed, "read", "Article", { sql, columns: { titel: "title" } })',
  "rulesFromTable<Resources>({ editor: { Article: { raed: true } } }, null, roles)",
  "rulesFromTable<Resources>({ editor: { Article: { read: { titel: 1 } } } }, null, roles)",
  "rulesFromTable({ editr: {} }, null, roles)",
  "const kept = { editor: {}, editr: {} } satisfies RoleTableType<Resources>; rulesFromTable(kept, null, roles)",
  "rulesFromTable({ editor: {}, editr: {} } satisfies RoleTableType<Resources>, null, roles)",
  'rulesFromTable<Resources, "viewer" | "editor">({ editor: {}, editr: {} }, null, roles)',
  "const kept = { editor: {}, editr: {} }; rulesFromTable(kept, null, roles)",
  'rulesFromTable<Resources>({ editor: { Article: { read: { id: "7" } } } }, null, roles)',
  "rulesFromTable<Resources>({ editor: { Article: { read: { when: { titel: 1 } } } } }, null, roles)",
  "rulesFromTable<Resources>({ editor: { Article: { read: (row) => row.titel } } }, null, roles)",
  "rulesFromTable<Resources>({ editor: { Note: { read: (row: Article) => row.locked } } }, null, roles)",
  "rulesFromTable<Resources>({}, null, roles, { where: { titel: 1 } })",
  'defineRoles({ a: { inherits: ["b"] } })',
];

test("right programs compile, and each typo is a compile error", async () => {
  const files = Object.fromEntries(wrong.map((line, at) => [`wrong-${at}.ts`, `${head}${line};`]));
  const complaints = await typecheck({ "right.ts": head + right, ...files });
  expect(complaints["right.ts"]).toBeUndefined();
  expect(wrong.filter((_, at) => !complaints[`wrong-${at}.ts`])).toEqual([]);
});

test("the decorator records constructor types with no other import", async () => {
  const cwd = await projectFolder({
    "main.ts": `import { decorator, Permission } from "bannock/permission";
      class Bans {}
      @decorator.permission()
      class Guarded extends Permission { constructor(bans: Bans) { super(); } }
      console.log(Reflect.getMetadata("design:paramtypes", Guarded)[0].name);`,
  });
  expect((await run([process.execPath, "main.ts"], { cwd })).output).toBe("Bans\n");
});
