import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { projectFolder } from "../../../../scripts/testing/scratch.js";
import { available, freshDatabase } from "../../../../scripts/testing/services.js";
import { start } from "../../../../scripts/testing/start.js";
import { bannock, command } from "../fixtures/bannock.js";
import { controller, get, migration, servedProject } from "../fixtures/served-project.js";
import { askBun } from "./ask-bun.js";
import { subtractFiles } from "./real-variables.js";

const UNSET = { APP_ENV: undefined, NODE_ENV: undefined, DATABASE_URL: undefined };
const FILES = {
  "migrations/1_t1.sql": migration("t1"),
  ".env.development": "DATABASE_URL=$" + "{ELSEWHERE:-dev.db}",
  ".env.production": "DATABASE_URL=live.db",
  ".env.staging": "DATABASE_URL=staging.db",
  ".env.test": "DATABASE_URL=test.db",
};
const SPELLINGS = [
  "A=$" + "{NOT_SET:-dev}",
  String.raw`B=pa\$word`,
  'C="two\nlines $A"',
  "export D='$A'",
  "E=`dev`",
  "F: dev",
  "G=$" + "{G:-dev}",
  "H=$REAL/dev # a comment",
].join("\n");

const databases = (folder) => readdirSync(folder).filter((name) => name.endsWith(".db"));

test.each([
  [{}, {}, "dev.db"],
  [{ APP_ENV: "production" }, {}, "live.db"],
  [{ APP_ENV: " Production", NODE_ENV: "development" }, {}, "live.db"],
  [{ NODE_ENV: "production" }, {}, "live.db"],
  [{ APP_ENV: "local", NODE_ENV: "production" }, {}, "dev.db"],
  [{ APP_ENV: "staging" }, {}, "staging.db"],
  [{ NODE_ENV: "staging" }, {}, "staging.db"],
  [{ APP_ENV: "test" }, { ".env.local": "DATABASE_URL=mine.db" }, "test.db"],
  [{}, { ".env": "APP_ENV=production" }, "live.db"],
  [{}, { ".env.local": "NODE_ENV=production" }, "live.db"],
  [{ NODE_ENV: "production" }, { ".env": "APP_ENV=development" }, "live.db"],
  [{ APP_ENV: "production", DATABASE_URL: "shell.db" }, {}, "shell.db"],
  [{}, { ".env.development": "\ufeffDATABASE_URL=dev.db\r\nB=1\r\n" }, "dev.db"],
])("with %j and %j, migrate up names and changes %s", async (env, files, database) => {
  const folder = await projectFolder({ ...FILES, ...files });
  const { stdout } = await bannock(folder, ["migrate", "up"], { ...UNSET, ...env });
  expect(stdout).toStartWith(`Database: SQLite at ${join(folder, database)}\nApplied`);
  expect(databases(folder)).toEqual([database]);
});

test("staging does not borrow another environment's file, and says so", async () => {
  const { ".env.staging": _, ...files } = FILES;
  const folder = await projectFolder(files);
  const { stderr } = await bannock(folder, ["migrate", "up"], { ...UNSET, APP_ENV: "staging" });
  expect(stderr).toContain(".env.development is not read. Put its variables in .env.staging");
  expect(databases(folder)).toEqual([]);
});

test("no way to write a value carries it from development into start, or into a command", async () => {
  const answer = '[..."ABCDEFGH"].flatMap((name) => process.env[name] ?? [])';
  const folder = await servedProject({
    ...FILES,
    ".env.development": `${SPELLINGS}\n${FILES[".env.development"]}`,
    "src/app.ts": `import { createApp } from "bannock/app";
      console.error("Sees", JSON.stringify(${answer}));
      export default createApp({ controllers: "src/controllers/leaks.ts" });`,
    "src/controllers/leaks.ts": controller("leaks", answer),
  });
  await using running = start(command(["start", "--host", "127.0.0.1"]), folder, { ...UNSET, REAL: "real" });
  expect(await get(await running.listening(), "leaks")).toEqual([]);
  expect(running.output()).toContain(`Database: SQLite at ${join(folder, "live.db")}`);
  expect(databases(folder)).toEqual(["live.db"]);
  expect((await bannock(folder, ["routes"], { APP_ENV: "production" })).stderr).toContain("Sees []");
  expect((await bannock(folder, ["routes"], UNSET)).stderr).toContain('Sees ["dev","pa$word"');
});

test("where the system does not list the real variables, they are still told from a file's", async () => {
  const folder = await projectFolder({ ".env": `${SPELLINGS}\nREAL=file` });
  using restore = new DisposableStack();
  restore.adopt(process.cwd(), process.chdir);
  process.chdir(folder);
  const real = { REAL: "shell", E: "own" };
  expect(subtractFiles(askBun(real))).toEqual(real);
});

test.each([
  [Buffer.from("\ufeffDATABASE_URL=live.db", "utf16le"), ".env is saved as UTF-16"],
  [Buffer.from("DATABASE_URL=live.db", "utf16le").swap16(), ".env is saved as UTF-16"],
  [Buffer.from("# café\nDATABASE_URL=café.db", "latin1"), "Line 2 of .env is in a legacy code page"],
])("a .env that Bun would misread is refused (%#)", async (content, message) => {
  const folder = await servedProject({ ".env": content });
  for (const words of [["migrate", "up"], ["start"], ["generate"]]) {
    expect(await bannock(folder, words, UNSET)).toMatchObject({
      exitCode: 1,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  }
});

test.skipIf(!available("postgres"))(
  "each command that changes a database names it, with no password",
  async () => {
    const url = new URL(await freshDatabase("postgres"));
    const folder = await projectFolder({ "migrations/1_a.sql": "-- migrate:up\n-- migrate:down" });
    for (const words of [["adopt", "--to", "1"], ["redo"], ["down"], ["up"], ["repair"]]) {
      const { stdout } = await bannock(folder, ["migrate", ...words, "--url", url.href]);
      expect(stdout).toStartWith(`Database: PostgreSQL at ${url.host}${url.pathname}\n`);
    }
  },
);
