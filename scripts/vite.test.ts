import { beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { browserEntries, gitUrl, releaseTarball, succeed } from "./testing/distribution.js";
import { freePort } from "./testing/run.js";
import { outsideFolder, repositoryRoot } from "./testing/scratch.js";
import { available, launchBrowser } from "./testing/services.js";
import { start } from "./testing/start.js";
import { typecheck } from "./testing/typecheck.js";

const bun = process.execPath;
const guide = await Bun.file(join(repositoryRoot, "docs/guides/vite.md")).text();
const blocks = [...guide.matchAll(/^```(\w+)\n([\s\S]*?)^```$/gm)];
const [setUp, serve] = blocks.filter(([, language]) => language === "sh").map(([, , code]) => code.trim());
const readFile = (name) => blocks.find(([, , code]) => code.startsWith(`// ${name}\n`))[2];
const splitCommand = (line) => [bun, ...line.split(" ").slice(1)];

const everyEntry = `${browserEntries.map((name, index) => `export * as e${index} from "${name}";`).join("\n")}
import { EPermissionAction, EPermissionSubject, ERole } from "bannock/permission";

export const admin: ERole.ADMIN = ERole.ADMIN;
export const pair: [EPermissionAction.READ, EPermissionSubject] = [EPermissionAction.READ, EPermissionSubject.ALL];
export const user = { role: ERole.USER };
user.role = ERole.MODERATOR;
// @ts-expect-error: a member is a type of its own
export const guest: ERole.GUEST = ERole.ADMIN;
`;

test("the browser's entries compile under the checks of Vite's template", async () => {
  const compilerOptions = {
    lib: ["ES2023", "DOM"],
    types: [],
    erasableSyntaxOnly: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
  };
  const tsconfig = JSON.stringify({ extends: "../../tsconfig.base.json", compilerOptions });
  expect(await typecheck({ "tsconfig.json": tsconfig, "page.ts": everyEntry })).toEqual({});
});

const ways = [];
if (process.env.SLOW_TESTS === "1") {
  ways.push(["a git URL", async () => `bannock@${await gitUrl()}`], ["the release tarball", releaseTarball]);
} else {
  console.warn("Skipping the tests that download Vite and its template. To run them, set SLOW_TESTS=1.");
}

for (const [way, findKit] of ways) {
  describe(`the Vite guide, with the kit from ${way}`, () => {
    let server = "";
    let web = "";

    beforeAll(async () => {
      const folder = await outsideFolder({
        "server/package.json": "{}",
        "server/tsconfig.json": JSON.stringify({ compilerOptions: { experimentalDecorators: true } }),
        "server/src/app.ts": readFile("src/app.ts"),
      });
      server = join(folder, "server");
      web = folder;
      for (const line of setUp.split("\n")) {
        if (line.startsWith("cd ")) web = join(web, line.slice(3));
        else await succeed(web, ...splitCommand(line));
      }
      for (const project of [server, web]) await succeed(project, bun, "add", await findKit());
      await succeed(web, bun, "add", "intl-messageformat");
      await Bun.write(join(web, "src/App.tsx"), readFile("src/App.tsx"));
      await Bun.write(join(web, "src/every-entry.ts"), everyEntry);
      await Bun.write(join(web, "vite.config.ts"), readFile("vite.config.ts"));
      await succeed(server, bun, "bannock", "generate", "--out", "../web/src/api");
    }, 600_000);

    test("the template's own build checks the types and bundles", async () => {
      expect(await Bun.file(join(web, "tsconfig.app.json")).text()).toContain('"erasableSyntaxOnly": true');
      await succeed(web, bun, "run", "build");
      const [script] = new Bun.Glob("dist/assets/*.js").scanSync(web);
      expect(await Bun.file(join(web, script)).text()).toContain("/api/notes");
    });

    test.skipIf(!available("chromium"))("requests and the live socket pass the proxy", async () => {
      await using api = start([...splitCommand(serve), "--host", "127.0.0.1"], server);
      const config = readFile("vite.config.ts").replace("http://127.0.0.1:3000", await api.listening());
      await Bun.write(join(web, "vite.config.ts"), config);
      const port = freePort();
      await using vite = start(["node_modules/.bin/vite", "--host=127.0.0.1", `--port=${port}`], web);
      await vite.prints(/ready in/);

      await using browser = await launchBrowser();
      const [writer, watcher] = [await browser.newPage(), await browser.newPage()];
      for (const page of [watcher, writer]) {
        page.setDefaultTimeout(120_000);
        await page.goto(`http://127.0.0.1:${port}`);
        await page.getByRole("heading", { name: "One note" }).waitFor();
      }
      await writer.getByRole("button", { name: "Add a note" }).click();
      await watcher.getByRole("heading", { name: "2 notes" }).waitFor();
      expect(api.output()).not.toContain("refused");
    });
  });
}
