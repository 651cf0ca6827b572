import { UsageError } from "../frame/usage-error.js";
import type { RouteClaimType } from "./blueprints.js";
import { classNameOf, type NameType, readName } from "./name.js";
import { toPlural, toSingular } from "./plural.js";

/** Beyond this the formatter would lay the written code out differently. */
const MAX_LENGTH = 24;

/** The words that SQLite or PostgreSQL reserve, and that can be a plural. */
const RESERVED = ["as", "exists", "is", "overlaps", "references", "values"];

/** What the files of one resource call things. */
type NamesType = {
  one: NameType;
  many: NameType;
  subject: string;
  table: string;
  path: string;
} & Record<"record" | "repository" | "permission" | "controller", string>;

export type ResourceBlueprintType = {
  /** Sources by path. */
  files: Map<string, string>;
  migration: { name: string; source: string };
  /** The list's. */
  route: RouteClaimType;
};

function chooseNames(given: string): NamesType {
  const { kebab } = readName(given, "resource");
  if (Bun.stringWidth(kebab) > MAX_LENGTH) {
    throw new UsageError(`A resource's name has at most ${MAX_LENGTH} characters.`);
  }
  const one = readName(toSingular(kebab), "");
  const many = readName(toPlural(kebab), "");
  const table = many.kebab.replaceAll("-", "_");
  if (table === "migrations") {
    throw new UsageError("The table migrations holds the database's history. Choose another name.");
  }
  return {
    one,
    many,
    subject: one.pascal,
    table: /^[a-z]\w*$/.test(table) && !RESERVED.includes(table) ? table : `"${table}"`,
    path: `/api/${many.kebab}`,
    record: classNameOf(one, "record"),
    repository: classNameOf(one, "repository"),
    permission: classNameOf(one, "permission"),
    controller: classNameOf(one, "controller"),
  };
}

function writeController({
  one,
  many,
  subject,
  path,
  repository,
  permission,
  controller,
}: NamesType): string {
  return `import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { ${permission} } from "../permissions/${one.kebab}";
import { ${repository} } from "../repositories/${many.kebab}";

/** What a client may write. Give it no defaults: a PATCH would fill them in too. */
const Fields = type({ title: "0 < string <= 200" });
const Changes = Fields.partial();
const Answer = Fields.merge({ id: "string", ownerId: "string" });

const routes = defineRoutes(
  {
    name: "api.${many.camel}",
    path: "${path}",
    auth: true,
    permission: ${permission},
    params: { id: type("string.uuid") },
    resource: {
      subject: "${subject}",
      load: ({ params, resolve }) => resolve(${repository}).find(params.id),
    },
  },
  {
    list: {
      method: "GET",
      path: "",
      authorize: { action: "read", list: "" },
      queries: type({ offset: "number.integer >= 0 = 0" }),
      response: Answer.array(),
      paginate: { query: "offset", items: "" },
    },
    show: { method: "GET", path: "/:id", authorize: "read", response: Answer },
    create: {
      method: "POST",
      path: "",
      status: 201,
      authorize: {
        action: "create",
        build: ({ payload, user }) => ({ ...payload, id: Bun.randomUUIDv7(), ownerId: String(user.id) }),
      },
      payload: Fields,
      response: Answer,
    },
    update: { method: "PATCH", path: "/:id", authorize: "update", payload: Changes, response: Answer },
    delete: { method: "DELETE", path: "/:id", status: 204, authorize: "delete" },
  },
);

@Route.controller(routes)
export class ${controller} {
  constructor(private repository: ${repository}) {}

  async list({ permission, queries, response }: ContextOf<typeof routes.list>) {
    return response.json(await this.repository.list(permission, queries.offset));
  }

  show({ record, response }: ContextOf<typeof routes.show>) {
    return response.json(record);
  }

  async create({ record, response }: ContextOf<typeof routes.create>) {
    await this.repository.create(record);
    return response.json(record);
  }

  async update({ record, payload, response }: ContextOf<typeof routes.update>) {
    await this.repository.update(record.id, payload);
    return response.json({ ...record, ...payload });
  }

  async delete({ record, response }: ContextOf<typeof routes.delete>) {
    await this.repository.delete(record.id);
    return response.noContent();
  }
}
`;
}

function writeRepository({ one, subject, table, record, repository, permission }: NamesType): string {
  return `import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import { type ColumnType, columnsOf, toSql } from "bannock/permission/sql";
import type { ${permission} } from "../permissions/${one.kebab}";

const PAGE_SIZE = 50;

export type ${record} = { id: string; ownerId: string; title: string };

@injectable()
export class ${repository} {
  private columns?: Record<string, ColumnType>;

  constructor(private sql: Database) {}

  /** A page of those that the user may read, newest first. */
  async list(permission: ${permission}, offset: number) {
    const { sql } = this;
    this.columns ??= await columnsOf(sql, "${table.replaceAll('"', "")}");
    const readable = toSql(permission, "read", "${subject}", { sql, columns: this.columns });
    return sql<${record}[]>\`
      select id, owner_id as "ownerId", title from ${table}
      where \${readable} order by id desc limit \${PAGE_SIZE} offset \${offset}\`;
  }

  /** Finds it whoever asks: the route's \`authorize\` does the checking. */
  async find(id: string): Promise<${record} | undefined> {
    const [row] = await this.sql\`
      select id, owner_id as "ownerId", title from ${table} where id = \${id}\`;
    return row;
  }

  async create({ ownerId, ...fields }: ${record}) {
    await this.sql\`insert into ${table} \${this.sql({ ...fields, owner_id: ownerId })}\`;
  }

  async update(id: string, changes: { title?: string }) {
    if (Object.keys(changes).length === 0) return;
    await this.sql\`update ${table} set \${this.sql(changes)} where id = \${id}\`;
  }

  async delete(id: string) {
    await this.sql\`delete from ${table} where id = \${id}\`;
  }
}
`;
}

function writePermission({ many, subject, record, permission }: NamesType): string {
  const key = /^\p{Nd}/u.test(subject) ? `"${subject}"` : subject;
  return `import type { UserType } from "bannock/http";
import { Permission } from "bannock/permission";
import type { ${record} } from "../repositories/${many.kebab}";

type Resources = {
  ${key}: {
    record: ${record};
    actions: "read" | "create" | "update" | "delete";
  };
};

export class ${permission} extends Permission<Resources> {
  /** What this user may do. Whatever no rule allows is refused. */
  override setUserPermissions(user: UserType | null) {
    if (!user) return this;
    const own = { ownerId: String(user.id) };
    this.ability.can(["read", "create", "update", "delete"], "${subject}", own);
    return this;
  }
}
`;
}

function writeTest({ many, path, controller }: NamesType): string {
  return `import { afterAll, expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { createTestClient } from "bannock/app/testing";
import { connect } from "bannock/database";
import type { UserType } from "bannock/http";
import { migrationUp } from "bannock/migrations";
import { ${controller} } from "./${many.kebab}";

const database = connect(":memory:");
await migrationUp({ sql: database });
const app = createApp({ controllers: [${controller}], database });
const guest = await createTestClient(app);
afterAll(() => guest.stop());

// The rules read only a user's id.
const signIn = (id: unknown) => guest.as({ id } as UserType);
const owner = signIn(1);
const other = signIn(2);
const path = "${path}";

async function create(title: string) {
  const response = await owner.post(path, { json: { title } });
  expect(response.status).toBe(201);
  return (await response.json()) as { id: string; title: string };
}

test("an owner creates, lists, changes and deletes", async () => {
  const created = await create("First");
  const own = \`\${path}/\${created.id}\`;
  expect(await (await owner.get(path)).json()).toContainEqual(created);
  expect((await owner.patch(own, { json: { title: "Second" } })).status).toBe(200);
  expect(await (await owner.get(own)).json()).toEqual({ ...created, title: "Second" });
  expect((await owner.delete(own)).status).toBe(204);
  expect((await owner.get(own)).status).toBe(404);
});

test("to another user, it does not exist", async () => {
  const own = \`\${path}/\${(await create("Mine")).id}\`;
  expect(await (await other.get(path)).json()).toEqual([]);
  expect((await other.get(own)).status).toBe(404);
  expect((await other.patch(own, { json: { title: "Ours" } })).status).toBe(404);
  expect((await other.delete(own)).status).toBe(404);
});

test("a guest must sign in", async () => {
  expect((await guest.get(path)).status).toBe(401);
});
`;
}

function writeMigration({ table }: NamesType): string {
  return `-- migrate:up
create table ${table} (
  id varchar(36) primary key,
  owner_id varchar(255) not null,
  title varchar(200) not null
);
create index ${table.replace(/"?$/, "_by_owner$&")} on ${table} (owner_id, id);

-- migrate:down
drop table ${table};
`;
}

/** Five guarded routes over a new table, whose rows belong to whoever made them. */
export function planResource(given: string): ResourceBlueprintType {
  const names = chooseNames(given);
  const { one, many, path } = names;
  return {
    files: new Map([
      [`src/permissions/${one.kebab}.ts`, writePermission(names)],
      [`src/repositories/${many.kebab}.ts`, writeRepository(names)],
      [`src/controllers/${many.kebab}.ts`, writeController(names)],
      [`src/controllers/${many.kebab}.test.ts`, writeTest(names)],
    ]),
    migration: { name: `create ${many.words}`, source: writeMigration(names) },
    route: { name: `api.${many.camel}.list`, path },
  };
}
