import { expect, test } from "bun:test";
import { eventually, freePort } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";
import { appWith, serve } from "../../../scripts/testing/serve.js";

const loopback = { port: 0, hostname: "127.0.0.1" };

test("a taken port fails, unless reusePort is asked for", async () => {
  const [first, second] = [appWith([]), appWith([])];
  const { port } = await first.listen(loopback);
  await expect(first.listen(loopback)).rejects.toThrow("already listening");
  await expect(second.listen({ ...loopback, port })).rejects.toThrow(`Port ${port} is already in use`);
  await first.stop();
  await first.listen({ ...loopback, port, reusePort: true });
  expect((await second.listen({ ...loopback, port, reusePort: true })).port).toBe(port);
  await Promise.all([first.stop(), second.stop()]);
});

test("a stopped app leaves no signal listener behind", async () => {
  const before = process.listenerCount("SIGTERM");
  const app = appWith([]);
  await app.listen(loopback);
  expect(process.listenerCount("SIGTERM")).toBe(before + 1);
  await Promise.all([app.stop(), app.stop()]);
  expect(process.listenerCount("SIGTERM")).toBe(before);
});

test("stop finishes requests in flight, ends event streams and refuses new connections", async () => {
  const [begun, mayFinish] = [Promise.withResolvers(), Promise.withResolvers()];
  const slow = async ({ response }) => {
    begun.resolve();
    await mayFinish.promise;
    return response.text("done");
  };
  const endless = ({ response }) => response.sse(() => new Promise(() => {}));
  const client = await serve(
    [
      { path: "/slow", handle: slow },
      { path: "/events", handle: endless },
    ],
    { limits: { stopTimeout: 600 } },
  );
  const [stream, pending] = [await client.get("/events"), client.get("/slow")];
  await begun.promise;
  const stopped = client.stop();
  expect(await stream.text()).toBe(":\n\n");
  await expect(client.get("/health/live", { keepalive: false })).rejects.toThrow();
  mayFinish.resolve();
  expect(await (await pending).text()).toBe("done");
  await stopped;
});

test("at the deadline a hanging request is cut", async () => {
  const begun = Promise.withResolvers();
  const client = await serve([{ path: "/", handle: () => new Promise(() => begun.resolve()) }], {
    limits: { stopTimeout: 0.05 },
  });
  const outcome = client.get("/").then(
    () => "answered",
    () => "cut",
  );
  await begun.promise;
  await client.stop();
  expect(await outcome).toBe("cut");
  expect(client.logs).toMatchObject([{ level: "warn", requests: 1 }]);
});

test("during stopDelay readiness fails while requests are still served", async () => {
  const client = await serve([{ path: "/" }], { limits: { stopDelay: 2 } });
  const stopped = client.stop();
  const [ready, served] = await Promise.all([client.get("/health/ready"), client.get("/")]);
  expect([ready.status, await ready.json(), served.status]).toEqual([503, { status: "stopping" }, 200]);
  await stopped;
});

test("on SIGTERM under load every request that was begun is answered, and the exit is 0", async () => {
  const cwd = await projectFolder({
    "main.ts": `import { createApp } from "bannock/app";
      import { Route } from "bannock/routing";
      @Route.post("/:id", { name: "api.work.create" })
      class Work {
        async index({ params, response }) {
          console.log(params.id);
          await Bun.sleep(Number(params.id) % 40);
          return response.json("x".repeat(200_000));
        }
      }
      setInterval(() => {}, 1000);
      await createApp().listen({ hostname: "127.0.0.1" });`,
  });
  const port = freePort();
  await using child = Bun.spawn([process.execPath, "main.ts"], {
    cwd,
    env: { ...process.env, PORT: String(port) },
  });
  const output = new Response(child.stdout).text();
  await eventually(() => fetch(`http://127.0.0.1:${port}/health/live`).catch(() => false));

  const answered = [];
  let next = 0;
  const work = async () => {
    while (next < 5000) {
      const id = next++;
      if (id === 300) child.kill("SIGTERM");
      await (await fetch(`http://127.0.0.1:${port}/${id}`, { method: "POST" })).json();
      answered.push(String(id));
    }
  };
  await Promise.allSettled(Array.from({ length: 32 }, work));
  expect(await child.exited).toBe(0);
  expect(answered.length).toBeWithin(269, 5000);
  expect(answered.sort()).toEqual((await output).trim().split("\n").sort());
});
