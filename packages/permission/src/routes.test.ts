import { describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { defaultRoles, ERole, Permission, subject } from "bannock/permission";
import { toSql } from "bannock/permission/sql";
import { serve } from "../../../scripts/testing/serve.js";

const admin = { id: 1, role: ERole.SUPER_ADMIN };
const manager = { id: 2, role: ERole.MODERATOR };
const seller = { id: 3, role: ERole.USER };

test("a guest gains nothing from an admin's request, before it or at the same time", async () => {
  const bothArrived = Promise.withResolvers();
  let arrived = 0;
  class Secrets extends Permission {
    async setUserPermissions(user) {
      if (user) this.ability.can("manage", "all");
      if (++arrived === 4) bothArrived.resolve();
      if (arrived > 2) await bothArrived.promise;
    }
    check() {
      return this.can("read", "Secret");
    }
  }
  await using guest = await serve([
    { path: "/secret", permission: Secrets, handle: ({ response }) => response.json(1) },
  ]);
  const ask = async (client) => (await client.get("/secret")).status;
  expect([await ask(guest.as(admin)), await ask(guest)]).toEqual([200, 401]);
  expect(await Promise.all([ask(guest.as(admin)), ask(guest)])).toEqual([200, 401]);
});

describe("a marketplace", () => {
  class Market extends Permission {
    setUserPermissions(user) {
      this.user = user;
      if (!user) return;
      this.ability.can("manage", "Product", { sellerId: user.id });
      this.ability.can("update", "User", { id: user.id });
      if (defaultRoles.holds(user, ERole.MODERATOR)) this.ability.can("manage", "Product");
      if (defaultRoles.holds(user, ERole.ADMIN)) this.ability.can("manage", "all");
    }
    allow() {
      this.ability.can("read", "Product", { public: true });
    }
    forbid() {
      if (!defaultRoles.holds(this.user, ERole.ADMIN)) this.ability.cannot("update", "User", "role");
    }
  }

  test("lists and changes products by who asks", async () => {
    await using sql = connect(":memory:");
    await sql`create table products (id integer, seller_id integer, public boolean)`;
    await sql`insert into products values (1, 3, false), (2, 4, true), (3, 4, false)`;
    const list = async ({ permission, response }) => {
      const filter = toSql(permission, "read", "Product", { sql, columns: { sellerId: "seller_id" } });
      return response.json(
        (await sql`select id from products where ${filter} order by id`).map(({ id }) => id),
      );
    };
    const remove = async ({ permission, params, response }) => {
      const [row] = await sql`select seller_id as sellerId from products where id = ${params.id}`;
      permission.ensure("delete", subject("Product", row));
      return response.noContent();
    };
    await using guest = await serve(
      [
        { path: "/products", handle: list },
        { path: "/products/:id", method: "DELETE", auth: true, handle: remove },
      ],
      { permission: Market },
    );
    const clients = [guest, guest.as(seller), guest.as(manager)];
    const each = (ask) => Promise.all(clients.map(ask));
    expect(await each(async (client) => (await client.get("/products")).json())).toEqual([
      [2],
      [1, 2],
      [1, 2, 3],
    ]);
    expect(await each(async (client) => (await client.delete("/products/1")).status)).toEqual([
      401, 204, 204,
    ]);
    expect(await each(async (client) => (await client.delete("/products/2")).status)).toEqual([
      401, 403, 204,
    ]);
  });

  test("self-promotion is refused, and an admin's change accepted", async () => {
    class EditUser extends Market {
      check({ params, payload }) {
        this.ensureFields("update", subject("User", { id: Number(params.id) }), payload);
        return true;
      }
    }
    const handle = ({ response }) => response.noContent();
    await using guest = await serve([{ path: "/users/:id", method: "PATCH", permission: EditUser, handle }]);
    const change = (user, id, json) => guest.as(user).patch(`/users/${id}`, { json });
    expect((await change(seller, 3, { name: "Sam" })).status).toBe(204);
    expect((await change(seller, 4, { name: "Sam" })).status).toBe(403);
    for (const user of [seller, manager]) {
      const refused = await (await change(user, user.id, { name: "Sam", role: ERole.ADMIN })).json();
      expect(refused).toMatchObject({
        status: 403,
        detail: "You may not update role",
        data: { fields: ["role"] },
      });
    }
    expect((await change(admin, 3, { role: ERole.ADMIN })).status).toBe(204);
  });
});

test("a banned creator is told why, admin or not; a faulty rule is a plain 500", async () => {
  class Workspaces extends Permission {
    setUserPermissions(user) {
      this.user = user;
      this.ability.can("manage", "Workspace", { creatorId: user?.id });
      if (user.role === admin.role) this.ability.can("manage", "all");
    }
    forbid() {
      if (this.user.banned) {
        this.ability.cannot("create", "Workspace").because("Banned from creating workspaces");
      }
    }
    check({ user }) {
      this.ensure("create", subject("Workspace", { creatorId: user.id }));
      return true;
    }
  }
  const handle = ({ response }) => response.json({}, 201);
  await using guest = await serve([{ path: "/workspaces", method: "POST", permission: Workspaces, handle }]);
  expect((await guest.as(seller).post("/workspaces")).status).toBe(201);
  for (const user of [seller, admin]) {
    expect(await (await guest.as({ ...user, banned: true }).post("/workspaces")).json()).toMatchObject({
      status: 403,
      code: "E_PERMISSION_DENIED",
      detail: "Banned from creating workspaces",
    });
  }
  const faulty = await guest.post("/workspaces");
  expect(faulty.status).toBe(500);
  expect(await faulty.text()).not.toContain("creatorId");
});
