import { expect, test } from "bun:test";
import { join } from "node:path";
import { not, permissionFromJSON, subject } from "bannock/permission";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";
import { permit, thrownBy } from "./fixtures/rules.js";

test("version 1 keeps its form", () => {
  class Note {
    static modelName = "Note";
    at = new Date(5);
    text = "A";
  }
  const permission = permit(({ can, cannot }) => {
    can("read", Note, { at: { $gt: new Date(0) }, text: /a/i });
    cannot("read", "Note", "secret").because("Private");
  });
  const json = {
    version: 1,
    rules: [
      {
        action: "read",
        subject: ["Note"],
        inverted: false,
        conditions: { at: { $gt: { $date: "1970-01-01T00:00:00.000Z" } }, text: { $pattern: ["a", "i"] } },
      },
      { action: "read", subject: ["Note"], inverted: true, fields: "secret", reason: "Private" },
    ],
  };
  expect(JSON.parse(JSON.stringify(permission))).toEqual(json);
  const rebuilt = permissionFromJSON(json);
  expect(rebuilt.can("read", new Note())).toBe(true);
  expect(() => rebuilt.ensure("read", new Note(), "secret")).toThrow("Private");
  expect(() => rebuilt.can("read", new (class Other {})())).toThrow("static modelName");
  expect(rebuilt.toJSON()).toEqual(json);
});

test("what cannot travel is an error that names the rule", () => {
  const withFunction = permit(({ cannot }) =>
    cannot(
      "update",
      "Note",
      not(() => true),
    ),
  );
  expect(() => JSON.stringify(withFunction)).toThrow(
    'cannot("update", "Note") cannot become JSON: it has a function',
  );
  expect(() => permit(({ can }) => can("read", class Note {})).toJSON()).toThrow("no modelName");
});

test.each([
  [null],
  ["{"],
  [{ version: 2, rules: [] }],
  [{ version: 1, rules: [null] }],
  [{ version: 1, rules: [{ action: "read" }] }],
  [{ version: 1, rules: [{ action: "read", subject: "Note", fields: [] }] }],
  [{ version: 1, rules: [{ action: "read", subject: "Note", conditions: null }] }],
  [{ version: 1, rules: [{ action: "read", subject: "Note", condition: { id: 1 } }] }],
  [{ version: 1, rules: [{ action: "read", subject: "Note", conditions: { id: { $near: 1 } } }] }],
])("%j never grants", (json) => {
  expect(thrownBy(() => permissionFromJSON(json).can("read", subject("Note", {}))).name).toBe(
    "PermissionException",
  );
});

const folder = await projectFolder({
  "browser.ts": `import { permissionFromJSON, subject } from "bannock/permission";
    globalThis.allowed = permissionFromJSON(globalThis.rules).can("read", subject("Note", {}));`,
  "classes.ts": `import { Permission } from "bannock/permission";
    class Article { locked = true; }
    class Invoice { static modelName = "Invoice"; }
    class Secret {}
    const permission = new Permission();
    permission.ability.can("manage", "all");
    permission.ability.cannot("update", Article, { locked: true });
    permission.ability.cannot("update", ["Invoice", "Secret"]);
    permission.build();
    const ask = (action, target) => { try { return permission.can(action, target); } catch (error) { return error.code; } };
    const targets = [new Article(), Article, new Invoice(), new Secret()];
    console.log(JSON.stringify(["read", "update"].map((action) => targets.map((target) => ask(action, target)))));`,
});

async function bundle(name, ...flags) {
  const { stdout, exitCode, stderr } = await run([process.execPath, "build", name, ...flags], {
    cwd: folder,
  });
  expect(exitCode, stderr).toBe(0);
  return stdout;
}

test("browser rules hold no roles, decorators or CASL events", async () => {
  const code = await bundle("browser.ts", "--minify", "--target=browser");
  expect(code).not.toMatch(/ROLE_|defineMetadata|unsubscribe/);
});

test("class subjects give the same answers in a minified bundle", async () => {
  const code = await bundle("classes.ts", "--minify");
  expect(code).not.toContain("class Article");
  await Bun.write(join(folder, "minified.js"), code);
  for (const file of ["classes.ts", "minified.js"]) {
    expect(JSON.parse((await run([process.execPath, file], { cwd: folder })).stdout)).toEqual([
      [true, true, true, "E_PERMISSION_SUBJECT"],
      [false, false, false, "E_PERMISSION_SUBJECT"],
    ]);
  }
});
