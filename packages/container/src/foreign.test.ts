import { expect, test } from "bun:test";
import { container, inject, injectable } from "bannock/container";

// Only once the container has loaded the polyfill that it needs.
const tsyringe = await import("tsyringe");

test("a class that the app registered with tsyringe resolves, with its lifetime", () => {
  @tsyringe.singleton()
  class Cache {}
  @tsyringe.singleton()
  class Early {}
  class Draft {}
  tsyringe.container.register(Draft, { useClass: Draft });
  const early = tsyringe.container.resolve(Early);
  @injectable()
  class Service {
    constructor(public cache: Cache) {}
  }
  expect(container.resolve(Service).cache).toBe(tsyringe.container.resolve(Cache));
  expect(container.resolve(Early)).toBe(early);
  expect(container.resolve(Draft)).toBeInstanceOf(Draft);
  expect(container.resolve(Draft)).not.toBe(container.resolve(Draft));
});

test("values, factories and aliases resolve, and ours come first", () => {
  const lookalike = { useValue: "not a provider" };
  tsyringe.container.registerInstance("their value", lookalike);
  tsyringe.container.register("their alias", { useToken: "their value" });
  tsyringe.container.register("their factory", { useFactory: (from) => [from.resolve("their alias")] });
  expect(container.isRegistered("their value")).toBe(true);
  expect(container.resolve("their alias")).toBe(lookalike);
  expect(container.resolve("their factory")).toEqual([lookalike]);
  expect(container.createChild().registerInstance("their value", 1).resolve("their value")).toBe(1);
});

test("their classes may need ours, and use their parameter decorators", () => {
  class Upper {
    transform(text, end) {
      return text.toUpperCase() + end;
    }
  }
  class Late {
    size = 3;
  }
  tsyringe.container.registerInstance("plugin", "a").registerInstance("plugin", "b");
  @tsyringe.singleton()
  class Host {
    constructor(
      @inject("our name") public name: string,
      @tsyringe.injectAll("plugin") public plugins: string[],
      @tsyringe.inject("absent", { isOptional: true }) public absent: string,
      @tsyringe.injectWithTransform("our name", Upper, "!") public loud: string,
      @tsyringe.inject(tsyringe.delay(() => Late)) public late: object,
    ) {}
  }
  const host = container.createChild().registerInstance("our name", "ada").resolve(Host);
  expect([host.name, host.plugins, host.absent, host.loud, host.late.size]).toEqual([
    "ada",
    ["a", "b"],
    undefined,
    "ADA!",
    3,
  ]);
});

test("delay() breaks a circle, and each side stays one instance", () => {
  @tsyringe.singleton()
  class Hen {
    constructor(@tsyringe.inject(tsyringe.delay(() => Egg)) public egg: object) {}
  }
  @tsyringe.singleton()
  class Egg {
    constructor(public hen: Hen) {}
  }
  expect(container.resolve(Hen).egg.hen).toBe(container.resolve(Hen));
});
