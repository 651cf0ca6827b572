import { expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { createTestClient } from "bannock/app/testing";
import { container, inject, injectable } from "bannock/container";
import { decorator, Permission } from "bannock/permission";
import { Router } from "bannock/routing";

// Only once the container has loaded the polyfill that it needs.
const tsyringe = await import("tsyringe");

@decorator.permission()
class Rules extends Permission {
  setUserPermissions(user) {
    if (user) this.ability.can("manage", "all");
    return this;
  }
}

class Inherited extends Rules {}

@injectable()
class Holder {
  constructor(public rules: Rules) {}
}

@injectable()
class Outer {
  constructor(public holder: Holder) {}
  get rules() {
    return this.holder.rules;
  }
}

class Locator {
  rules = container.resolve(Rules);
}

tsyringe.container.register("theirs", { useClass: Rules });
tsyringe.container.register("their factory", {
  useFactory: (from) => new Outer(new Holder(from.resolve(Rules))),
});

test.each([
  ["its class", { useClass: Rules }],
  ["a subclass with no decorator", { useClass: Inherited }],
  ["a service", { useClass: Holder }],
  ["a service of a service", { useClass: Outer }],
  ["a service that resolves it itself", { useClass: Locator }],
  ["a factory", { useFactory: () => new Rules() }],
  ["a transient factory", { useFactory: () => new Rules(), scope: "transient" }],
  ["an alias", { useFactory: ({ resolve }) => resolve(Rules) }],
  ["a factory of a service", { useFactory: ({ resolve }) => new Holder(resolve(Rules)) }],
  ["a factory of tsyringe's", { useFactory: ({ resolve }) => resolve("their factory") }],
  ["tsyringe", { useFactory: ({ resolve }) => resolve("theirs") }],
])("a guest never has an admin's rules through %s", async (_, provider) => {
  @injectable()
  class Show {
    constructor(@inject("rules") private given: object) {}
    index({ user, response }) {
      const rules = this.given.rules ?? this.given;
      return response.json({ allowed: rules.setUserPermissions(user).build().can("delete", "User") });
    }
  }
  const router = new Router();
  router.addRoute({ name: "api.rules.show", method: "GET", path: "/", controller: Show });
  const app = createApp({ router, logger: false });
  app.container.register("rules", provider);
  await using client = await createTestClient(app);
  const answers = [];
  for (const caller of [client.as({ id: 1 }), client, client.as({ id: 1 }), client]) {
    answers.push((await (await caller.get("/")).json()).allowed);
  }
  expect(answers).toEqual([true, false, true, false]);
});

test("outside a request, each caller gets its own", () => {
  expect(container.resolve(Rules)).not.toBe(container.resolve(Rules));
  expect(container.resolve(Outer).rules).not.toBe(container.resolve(Outer).rules);
});

test.each([
  [{ useClass: Rules }],
  [{ useClass: Outer }],
  [{ useClass: Locator }],
  [{ useFactory: () => new Rules() }],
])("declaring %p a singleton is refused", (provider) => {
  const own = container.createChild().register("rules", { ...provider, scope: "singleton" });
  for (let time = 0; time < 2; time++) expect(() => own.resolve("rules")).toThrow("declared a singleton");
});

test("so is a singleton of tsyringe's, even one that exists", () => {
  @tsyringe.singleton()
  class Kept {
    constructor(public rules: Rules) {}
  }
  tsyringe.container.resolve(Kept);
  expect(() => container.resolve(Kept)).toThrow("declared a singleton");
});

test("so is one behind delay()", () => {
  @injectable()
  class Lazy {
    constructor(@inject(tsyringe.delay(() => Holder)) public holder: object) {}
  }
  expect(() => container.resolve(Lazy).holder.rules).toThrow("behind delay()");
});

test("one instance is shared only if it is built, and then takes no more rules", () => {
  const register = (value) => container.createChild().registerInstance(Rules, value);
  expect(() => register(new Rules()).resolve(Holder)).toThrow("Register the class instead");
  const { rules } = register(new Rules().build()).resolve(Holder);
  expect(() => rules.setUserPermissions({ id: 1 })).toThrow("all users would share");
  expect(rules.can("delete", "User")).toBe(false);
});

test("a factory cannot share one by keeping it, or by being async", async () => {
  const kept = new Rules();
  const own = container.createChild().register("later", { useFactory: async () => new Rules() });
  const later = await own.resolve("later");
  expect(() => later.setUserPermissions({ id: 1 })).toThrow("all users would share");

  class Show {
    index(context) {
      return context.response.json({ isKept: context.resolve("kept") === kept });
    }
  }
  const router = new Router();
  router.addRoute({ name: "api.rules.show", method: "GET", path: "/", controller: Show });
  const app = createApp({ router, logger: false });
  app.container.register("kept", { useFactory: () => kept });
  await using client = await createTestClient(app);
  expect([(await client.get("/")).status, (await client.get("/")).status]).toEqual([200, 500]);
});
