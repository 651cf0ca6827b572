import { describe, expect, test } from "bun:test";
import { EventEmitter } from "node:events";
import { container, inject, injectable } from "bannock/container";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";

class Clock {}

@injectable()
class Calendar {
  constructor(public clock: Clock) {}
}

@injectable({ scope: "request" })
class Basket {}

describe("scopes", () => {
  test("a class is a singleton, with its dependencies injected", () => {
    expect(container.resolve(Calendar)).toBe(container.resolve(Calendar));
    expect(container.resolve(Calendar).clock).toBe(container.resolve(Clock));
  });

  test("a transient class is new for each injection", () => {
    @injectable({ scope: "transient" })
    class Draft {}
    expect(container.resolve(Draft)).not.toBe(container.resolve(Draft));
  });

  test("a request-scoped class cannot be resolved outside a request", () => {
    expect(() => container.resolve(Basket)).toThrow("Basket lives for one request");
  });

  test("a declared singleton may not hold something request-scoped, however deep", () => {
    @injectable({ scope: "transient" })
    class Between {
      constructor(public basket: Basket) {}
    }
    @injectable({ scope: "singleton" })
    class Shop {
      constructor(public between: Between) {}
    }
    expect(() => container.resolve(Shop)).toThrow("Shop is declared a singleton");
  });

  test("an unknown scope is refused", () => {
    expect(() => injectable({ scope: "session" })).toThrow('Unknown scope "session"');
    expect(() => injectable("request")).toThrow("Write @injectable()");
  });
});

describe("registrations", () => {
  test("values, classes and factories stand for tokens", () => {
    @injectable()
    class Report {
      constructor(
        @inject("title") public title: string,
        @inject("clock") public clock: object,
        @inject("heading") public heading: string[],
        public pages = 10,
      ) {}
    }
    const own = container
      .createChild()
      .registerInstance("title", "Sales")
      .register("clock", { useClass: Clock })
      .register("heading", { useFactory: (resolver) => [resolver.resolve("title")] });
    expect({ ...own.resolve(Report) }).toEqual({
      title: "Sales",
      clock: new Clock(),
      heading: ["Sales"],
      pages: 10,
    });
    expect(own.resolve("heading")).toBe(own.resolve(Report).heading);
    expect(container.isRegistered("title")).toBe(false);
  });

  test("a child shares a singleton until it replaces something that the singleton needs", () => {
    const child = container.createChild();
    expect(child.resolve(Calendar)).toBe(container.resolve(Calendar));
    const stopped = new Clock();
    child.registerInstance(Clock, stopped);
    expect(child.resolve(Calendar).clock).toBe(stopped);
    expect(container.resolve(Calendar).clock).not.toBe(stopped);
  });

  test("a subclass inherits a constructor's dependencies, unless it has a constructor of its own", () => {
    class Diary extends Calendar {}
    class Fixed extends Calendar {
      constructor() {
        super("noon");
      }
    }
    expect(container.resolve(Diary).clock).toBeInstanceOf(Clock);
    expect(container.resolve(Fixed).clock).toBe("noon");
  });
});

describe("a subclass's text decides nothing", () => {
  test("words that look like a constructor", () => {
    class Quoted extends Calendar {
      credit = "by constructor (2026)";
      Inner = class {
        constructor(public size: number) {}
      };
    }
    class Spread extends Calendar {
      constructor(...given) {
        const all = given;
        super(...all);
      }
    }
    class Deeper extends Quoted {}
    for (const Class of [Quoted, Spread, Deeper]) {
      expect(container.resolve(Class).clock).toBeInstanceOf(Clock);
    }
    expect(Object.getPrototypeOf(Quoted)).toBe(Calendar);
  });

  test("a constructor of its own needs nothing of its parent's, and its body runs once", () => {
    @injectable()
    class Mailer {
      constructor(@inject("never registered") public transport: string) {}
    }
    let runs = 0;
    class Fake extends Mailer {
      note = "super(...args)";
      constructor(transport = "memory") {
        super(transport);
        runs++;
      }
    }
    class Failure extends Error {}
    class Events extends EventEmitter {}
    expect([container.resolve(Fake).transport, runs]).toEqual(["memory", 1]);
    expect(container.resolve(Failure)).toBeInstanceOf(Error);
    expect(container.resolve(Events)).toBeInstanceOf(EventEmitter);
  });
});

describe("mistakes name their cause", () => {
  test.each([
    ["imported by the entry", 'import "./orders";'],
    [
      "found by a glob",
      'import { createApp } from "bannock/app"; await createApp({ controllers: "orders.ts" }).getRoutes().catch((error) => { console.error(error.message); process.exit(1); });',
    ],
  ])("a circle across files, %s", async (_, main) => {
    const needing = (own, other) => `import { injectable } from "bannock/container";
      import { ${other} } from "./${other.toLowerCase()}";
      @injectable() export class ${own} { constructor(public other: ${other}) {} }`;
    const cwd = await projectFolder({
      "orders.ts": needing("Orders", "Users"),
      "users.ts": needing("Users", "Bills"),
      "bills.ts": needing("Bills", "Orders"),
      "main.ts": main,
    });
    const { exitCode, stderr } = await run([process.execPath, "main.ts"], { cwd });
    expect(exitCode).toBe(1);
    expect(stderr).toContain("in a circle: bills.ts → orders.ts → users.ts → bills.ts");
  });

  test("an unknown token, with who needs it", () => {
    @injectable()
    class Signup {
      constructor(@inject("mailer") public mailer: object) {}
    }
    expect(() => container.resolve(Signup)).toThrow('Nothing is registered as "mailer", which Signup needs');
  });

  test("a circle", () => {
    @injectable()
    class Hen {
      constructor(@inject("egg") public egg: object) {}
    }
    const own = container.createChild().register("egg", { useClass: Hen });
    expect(() => own.resolve("egg")).toThrow('in a circle: "egg" → "egg"');
  });

  test("a class with dependencies and no decorator", () => {
    class Plain {
      constructor(public clock: Clock) {}
    }
    expect(() => container.resolve(Plain)).toThrow("Put @injectable()");
  });

  const program = (imported) => `import { createApp } from "bannock/app";
    import { Route } from "bannock/routing";
    import ${imported} from "./users";
    @Route.get("/", { name: "api.users.list" })
    class ListUsers { constructor(private users: Users) {} index() { return new Response(); } }
    await createApp().listen({ port: 0, hostname: "127.0.0.1" });
    process.exit(0);`;

  test.each([
    ["no flags", {}, "{ Users }", '"experimentalDecorators" and "emitDecoratorMetadata" are not set'],
    ["one flag", { experimentalDecorators: true }, "{ Users }", 'because "emitDecoratorMetadata" is not set'],
    [
      "import type",
      { experimentalDecorators: true, emitDecoratorMetadata: true },
      "type { Users }",
      'comes in through "import type"',
    ],
  ])("%s stops the start", async (_, compilerOptions, imported, cause) => {
    const cwd = await projectFolder({
      "tsconfig.json": JSON.stringify({ compilerOptions }),
      "users.ts": "export class Users {}",
      "main.ts": program(imported),
    });
    const { exitCode, stderr } = await run([process.execPath, "main.ts"], { cwd });
    expect(exitCode).toBe(1);
    const message = stderr.split("\n").find((line) => line.startsWith("ContainerException"));
    expect(message).toContain(cause);
    expect(message).toContain("ListUsers");
  });
});

test("the metadata polyfill runs before tsyringe on every start, and in a bundle", async () => {
  const cwd = await projectFolder({ "main.ts": 'import "bannock/app"; console.log("loaded");' });
  await run([process.execPath, "build", "main.ts", "--target=bun", "--outfile=bundle.js"], { cwd });
  // A wrong order loses a race in about half of all starts.
  for (const file of ["bundle.js", ...Array(12).fill("main.ts")]) {
    expect((await run([process.execPath, file], { cwd })).output).toBe("loaded\n");
  }
});
