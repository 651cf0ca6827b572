import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { eventually, run } from "../../../../scripts/testing/run.js";
import { available, launchBrowser } from "../../../../scripts/testing/services.js";
import { typecheckFolder } from "../../../../scripts/testing/typecheck.js";
import { createTracker, startTracker } from "../../../app/src/features/live/fixtures/tracker.js";
import { generatedProject } from "../../../codegen/src/fixtures/generated-project.js";
import { ownRedis } from "../../../socket/src/fixtures/brokers.js";

// The whole app: generated hooks, and no socket or refetch code.
const APP = `
import { Fetcher } from "bannock/client";
import { ApiProvider } from "bannock/react";
import { QueryClient } from "@tanstack/react-query";
import { createElement as h, StrictMode } from "react";
import { createRoot } from "react-dom/client";
import * as hooks from "./api/hooks";

const titles = (items) => items?.map((issue) => issue.title).join();
const show = (id, { error }, text) => h("p", { id }, error ? error.code : text);

function List({ id, options }) {
  const list = hooks.useApiTrackerList(options?.input, options);
  return show(id, list, titles(list.data?.items));
}

function Pages() {
  const pages = hooks.useApiTrackerListInfinite({ queries: { limit: 1 } });
  globalThis.loadMore = pages.fetchNextPage;
  return show("pages", pages, titles(pages.data?.pages.flatMap((page) => page.items)));
}

function Detail() {
  const issue = hooks.useApiTrackerShow({ params: { slug: "a" } });
  return show("detail", issue, issue.data?.title);
}

function Editor() {
  const [create, update, remove] = [hooks.useApiTrackerCreate(), hooks.useApiTrackerUpdate(), hooks.useApiTrackerDelete()];
  globalThis.edit = { create: create.mutateAsync, update: update.mutateAsync, remove: remove.mutateAsync };
  return null;
}

const queryClient = new QueryClient();
const client = new Fetcher({
  headers: () => ({ authorization: globalThis.token && "Bearer " + globalThis.token }),
  async fetch(url, init) {
    const response = await fetch(url, init);
    await globalThis.holdAnswer?.(url);
    return response;
  },
});
const root = createRoot(document.body.appendChild(document.createElement("div")));
const frozen = { live: false, input: { queries: { limit: 50 } } };
const page = [h(List, { id: "list" }), h(List, { id: "twin" }), h(List, { id: "frozen", options: frozen }), h(Pages), h(Detail), h(Editor)];
root.render(h(StrictMode, null, h(ApiProvider, { client, queryClient }, ...page)));
globalThis.forgetUser = () => queryClient.resetQueries();
globalThis.unmount = () => root.unmount();
`;

async function bundle(cwd, entry) {
  const flags = [
    "--target=browser",
    "--define",
    'process.env.NODE_ENV="development"',
    `--outfile=${entry}.out`,
  ];
  const { exitCode, output } = await run([process.execPath, "build", entry, ...flags], { cwd });
  if (exitCode !== 0) throw new Error(output);
  return Bun.file(join(cwd, `${entry}.out`)).text();
}

let project = null;
beforeAll(async () => {
  project = await generatedProject(await createTracker().getRoutes(), {
    "app.js": APP,
    "plain.js": 'export { useApiOfficePlain, useApiTrackerCreate } from "./api/hooks";',
    "types.ts": `import { useApiOfficePlain, useApiTrackerList, useApiTrackerListInfinite } from "./api/hooks.js";
      export const title: string | undefined = useApiTrackerList({}, { live: false }).data?.items[0]?.title;
      useApiTrackerListInfinite({}, { live: true, staleTime: 1 });
      // @ts-expect-error
      useApiOfficePlain({}, { live: false });`,
  });
});

test("only a live route's hooks take the option, and a bundle without one holds none of the code", async () => {
  expect(await typecheckFolder(project)).toEqual({});
  const [plain, live] = [await bundle(project, "plain.js"), await bundle(project, "app.js")];
  for (const trace of ["WebSocket", "_bannock/live", "x-live-user", "FreshQuery"]) {
    expect([trace, plain.includes(trace), live.includes(trace)]).toEqual([trace, false, true]);
  }
}, 120_000);

describe.if(available("chromium") && available("redis"))("in Chromium, with two users on two nodes", () => {
  let browser = null;
  let content = null;
  beforeAll(async () => {
    [browser, content] = await Promise.all([launchBrowser(), bundle(project, "app.js")]);
  }, 120_000);
  afterAll(() => browser.close());

  async function visit(node, prepare) {
    const page = await browser.newPage();
    const [sockets, complaints] = [[], []];
    page.on("websocket", (socket) => sockets.push(socket));
    page.on("pageerror", (error) => complaints.push(error.message));
    await page.goto(new URL("/office/plain", node.url).href);
    await page.evaluate(prepare);
    await page.addScriptTag({ content, type: "module" });
    await page.waitForFunction("globalThis.edit");
    const read = (ids) => Promise.all(ids.map(async (id) => [id, await page.textContent(`#${id}`)]));
    return {
      sockets,
      run: (script) => page.evaluate(script),
      sees: (texts) =>
        eventually(
          async () => Bun.deepEquals(Object.fromEntries(await read(Object.keys(texts))), texts),
          JSON.stringify(texts),
        ),
      async [Symbol.asyncDispose]() {
        await page.close();
        expect(complaints).toEqual([]);
      },
    };
  }

  async function openNodes() {
    const stack = new AsyncDisposableStack();
    const redis = await ownRedis();
    const first = stack.use(await startTracker({ redis }));
    const second = stack.use(await startTracker({ redis, database: first.database }));
    const create = (user, slug) => first.call(user, "POST", "/issues", { slug, title: slug.toUpperCase() });
    return { first, second, create, [Symbol.asyncDispose]: () => stack.disposeAsync() };
  }

  test("one creates, edits, hides and deletes, and the other's list, pages and detail follow", async () => {
    await using nodes = await openNodes();
    await using ada = await visit(nodes.first, 'void (globalThis.token = "ada")');
    await using bob = await visit(nodes.second, 'void (globalThis.token = "bob")');
    await bob.sees({ list: "", detail: "E_NOT_FOUND" });

    await ada.run('edit.create({ payload: { slug: "a", title: "A" } })');
    await ada.run('edit.create({ payload: { slug: "b", title: "B" } })');
    await bob.sees({ list: "A,B", twin: "A,B", pages: "A", detail: "A" });
    await bob.run("loadMore().then(() => {})");
    await bob.sees({ pages: "A,B" });
    await ada.run('edit.update({ params: { slug: "a" }, payload: { title: "Edited" } })');
    await bob.sees({ list: "Edited,B", pages: "Edited,B", detail: "Edited" });
    await ada.run('edit.update({ params: { slug: "a" }, payload: { hidden: 1 } })');
    await bob.sees({ list: "B", pages: "B", detail: "E_NOT_FOUND" });
    await ada.sees({ list: "Edited,B", detail: "Edited" });
    await ada.run('edit.update({ params: { slug: "a" }, payload: { hidden: 0 } })');
    await bob.sees({ list: "Edited,B", detail: "Edited" });
    await ada.run('edit.remove({ params: { slug: "a" } })');
    await bob.sees({ list: "B", pages: "B", detail: "E_NOT_FOUND", frozen: "" });

    expect(bob.sockets).toHaveLength(1);
    await bob.run("unmount()");
    await eventually(() => bob.sockets[0].isClosed());
  }, 120_000);

  test.each([
    ["a token", (user) => `globalThis.token = ${JSON.stringify(user)}`],
    ["a cookie", (user) => `document.cookie = "user=${user ?? "; max-age=0"}; path=/"`],
  ])(
    "it holds across sign-out and sign-in, with %s",
    async (_, become) => {
      await using nodes = await openNodes();
      await using page = await visit(nodes.second, `void (${become("bob")})`);
      await nodes.create("ada", "a");
      await page.sees({ list: "A" });

      await page.run(`${become(undefined)}; void forgetUser()`);
      await page.sees({ list: "E_UNAUTHORIZED" });
      await page.run(`${become("eve")}; void forgetUser()`);
      await page.sees({ list: "" });
      for (const [slug, list] of [
        ["x", "X"],
        ["y", "X,Y"],
        ["z", "X,Y,Z"],
      ]) {
        await nodes.create("zoe", slug);
        await page.sees({ list });
      }
      expect(page.sockets.filter((socket) => !socket.isClosed())).toHaveLength(1);
    },
    120_000,
  );

  test("a change during a refetch causes another, and so does a next page that interrupts one", async () => {
    await using nodes = await openNodes();
    await nodes.create("ada", "a");
    await nodes.create("ada", "b");
    await using bob = await visit(nodes.second, 'void (globalThis.token = "bob")');
    const retitle = (title) => nodes.first.call("ada", "PATCH", "/issues/a", { title });
    await retitle("First");
    await bob.sees({ list: "First,B", pages: "First", detail: "First" });

    await bob.run(
      `globalThis.held = []; void (globalThis.holdAnswer = (url) => new Promise((go) => held.push({ url, go })))`,
    );
    await retitle("Second");
    await eventually(() => bob.run("held.length >= 3"));
    await retitle("Third");
    await bob.run("void loadMore()");
    await eventually(() => bob.run('held.some(({ url }) => url.includes("offset=1"))'));
    await bob.run("globalThis.holdAnswer = undefined; held.forEach(({ go }) => go())");
    await bob.sees({ list: "Third,B", pages: "Third,B", detail: "Third" });
  }, 120_000);

  test("with no socket to be had, the hooks work as ordinary ones", async () => {
    await using nodes = await openNodes();
    await nodes.create("ada", "a");
    await using bob = await visit(
      nodes.second,
      'globalThis.token = "bob"; void (globalThis.WebSocket = undefined)',
    );
    await bob.sees({ list: "A", detail: "A" });
    await bob.run('edit.create({ payload: { slug: "b", title: "B" } })');
    await bob.sees({ list: "A,B" });
  }, 120_000);
});
