import { expect, test } from "bun:test";
import { join } from "node:path";
import { eventually, freePort, run } from "../../../../scripts/testing/run.js";
import { projectFolder } from "../../../../scripts/testing/scratch.js";
import { available, launchBrowser } from "../../../../scripts/testing/services.js";
import { authenticate, room, serveSockets } from "../../../socket/src/fixtures/app.js";

async function bundle(code) {
  const folder = await projectFolder({ "entry.ts": `import { Socket } from "bannock/client";\n${code}` });
  const { outputs } = await Bun.build({ entrypoints: [join(folder, "entry.ts")], minify: true });
  return outputs[0].text();
}

test.if(available("chromium"))(
  "in Chromium it signs in by token or cookie, resumes, and learns of refusals",
  async () => {
    const script = await bundle("globalThis.Socket = Socket;");
    let isHeld = false;
    const byEither = async (context) => {
      if (context.route.name === "api.test.socket0") await eventually(() => !isHeld);
      return authenticate(context) ?? (context.cookies.get("user") && { id: context.cookies.get("user") });
    };
    const index = (context) => {
      if (context.payload !== "drop") return room.index(context);
      isHeld = true;
      context.channel.close(1012);
    };
    const home = {
      method: "GET",
      path: "/",
      index: ({ response }) => response.html("<title>Sockets</title>"),
    };
    await using node = await serveSockets(
      [{ ...room, index, auth: true, history: 5, presence: true }, home],
      { authenticate: byEither },
    );
    await using elsewhere = await serveSockets(home);
    await using browser = await launchBrowser();
    const page = await browser.newPage();
    const load = (url) => page.goto(url).then(() => page.addScriptTag({ content: script, type: "module" }));
    const attempt = (url) =>
      page.evaluate(
        (target) => new Socket(target).request({ call: "members" }).catch(({ code }) => code),
        url,
      );

    await load(node.at("/"));
    expect(await attempt("/rooms/2")).toBe("E_UNAUTHORIZED");
    await page.evaluate(async () => {
      const socket = new Socket("/rooms/1", { token: "a(da)" });
      globalThis.log = [];
      socket.onMessage((data) => log.push(data));
      socket.onPresence(([{ id }]) => log.push(id));
      await socket.request({ publish: "before" });
      await socket.request("drop").catch(({ code }) => log.push(code));
    });
    await node.publish(1, "missed");
    isHeld = false;
    await page.waitForFunction(() => log.length === 5);
    expect(await page.evaluate(() => log)).toEqual(["a(da)", "before", "E_SOCKET_CLOSED", "missed", "a(da)"]);

    await page.context().addCookies([{ name: "user", value: "bob", url: node.at("/") }]);
    expect(await attempt("/rooms/2")).toEqual([{ id: "bob" }]);
    await load(elsewhere.at("/"));
    expect(await attempt(node.at("/rooms/2"))).toBe("E_CROSS_SITE");
  },
  120_000,
);

test.if(Boolean(Bun.which("node")))(
  "in Node it retries until the server is there, and lets the process end",
  async () => {
    const port = freePort();
    await using signal = await serveSockets({ path: "/", open: () => failed.resolve() });
    const failed = Promise.withResolvers();
    const code = await bundle(`
      const socket = new Socket("ws://127.0.0.1:${port}/rooms/1", { token: "ada", timeout: 60000 });
      await new Promise((resolve) => socket.onClose(resolve));
      const signal = new Socket("${signal.at("/")}");
      signal.onOpen(() => signal.close());
      console.log(JSON.stringify(await socket.request({ call: "members" })));
      socket.close();`);
    const folder = await projectFolder({ "main.mjs": code });
    const finished = run(["node", "--experimental-websocket", "main.mjs"], { cwd: folder });
    await Promise.race([failed.promise, finished]);
    await using _node = await serveSockets({ ...room, presence: true }, {}, port);
    expect(await finished).toMatchObject({ stdout: '[{"id":"ada"}]\n', exitCode: 0 });
  },
  120_000,
);
