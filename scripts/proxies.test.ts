// Follows docs/guides/proxies.md: its app on two nodes, behind its nginx configuration, in front of PgBouncer.
import { afterAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { Fetcher, LiveClient, Socket } from "bannock/client";
import { eventually, freePort } from "./testing/run.js";
import { afterRun, projectFolder, repositoryRoot } from "./testing/scratch.js";
import {
  available,
  freshDatabase,
  privateNginx,
  privatePgbouncer,
  privateRedis,
} from "./testing/services.js";
import { start } from "./testing/start.js";

const guide = await Bun.file(join(repositoryRoot, "docs/guides/proxies.md")).text();
const block = (language) => new RegExp(`^\`\`\`${language}\\n([^\`]*)`, "m").exec(guide)[1];

const controllers = `
import { Route } from "bannock/routing";
import { sql } from "../app";

const node = process.env.PORT;

@Route.get("/who", { name: "api.who.show" })
export class Who {
  index = ({ ip, host, response }) => response.json({ node, ip, host });
}

@Route.post("/private", { name: "api.private.create", auth: true })
export class Private {
  index = ({ response }) => response.noContent();
}

@Route.post("/small", { name: "api.small.create", stream: true, bodyLimit: 1_000_000 })
export class Small {
  index = async ({ stream, response }) => response.json((await new Response(stream()).bytes()).length);
}

@Route.post("/notes", { name: "api.notes.create", invalidates: ["api.notes.list"] })
export class CreateNote {
  async index({ payload, response }) {
    const [note] = await sql.begin(() => sql\`insert into notes (id) values (\${payload.id}) returning id\`);
    return response.json(note);
  }
}

@Route.get("/notes", { name: "api.notes.list", live: true })
export class ListNotes {
  index = async ({ response }) => response.json((await sql\`select id from notes\`).map(({ id }) => id));
}

@Route.get("/events", { name: "api.events.watch" })
export class Events {
  index = ({ response }) =>
    response.sse(async ({ send, signal }) => {
      await send({ data: node });
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
    });
}

@Route.socket("/room", { name: "api.room.chat" })
export class Room {
  open = ({ channel }) => channel.subscribe().then(() => {});
  async index({ channel, payload, response }) {
    if (payload.text) await channel.publish(response.json(payload.text));
    return response.json(node);
  }
}
`;

const needs = ["nginx", "pgbouncer", "postgres", "private-redis"];

async function deploy(ports, site) {
  const settings = Object.fromEntries(
    [...block("ini").matchAll(/^(\w*pool\w*) = (.+)$/gm)].map(([, name, value]) => [name, value]),
  );
  const pooler = await privatePgbouncer(await freshDatabase("postgres"), settings);
  const env = {
    DATABASE_URL: pooler.url + /^DATABASE_URL=.*(\?.*)$/m.exec(guide)[1],
    REDIS_URL: (await privateRedis()).url,
  };
  const project = await projectFolder({
    "src/app.ts": block("ts"),
    "src/controllers/all.ts": controllers,
    "migrations/1_notes.sql": "-- migrate:up\ncreate table notes (id integer primary key);",
  });
  const command = [process.execPath, join(repositoryRoot, "packages/cli/src/bin.ts"), "start"];
  const nodes = [];
  async function startNode(index) {
    nodes[index] = start(command, project, { ...env, PORT: String(ports[index]) });
    afterRun(nodes[index].stop);
    const url = await nodes[index].listening();
    await eventually(async () => (await fetch(`${url}/health/ready`)).ok);
  }
  await Promise.all([startNode(0), startNode(1)]);
  const nginx = await privateNginx(site);
  // A reload closes nginx's idle connections to its own clients, which is not what is tested here.
  const api = new Fetcher(nginx.url, { fetch: (url, init) => fetch(url, { ...init, keepalive: false }) });
  return { nodes, startNode, nginx, api };
}

const canRun = needs.every(available);
const ports = [freePort(), freePort()];
const site = block("nginx").replace(":3001", `:${ports[0]}`).replace(":3002", `:${ports[1]}`);
const { nodes, startNode, nginx, api } = canRun ? await deploy(ports, site) : {};

describe.skipIf(!canRun)("two nodes behind nginx", () => {
  afterAll(() => Promise.all(nodes.map((node) => node.stop())), 60_000);

  test("both serve, and see the client and the host that it asked for", async () => {
    const headers = { host: "app.test:8080", "x-forwarded-host": "other.test" };
    const answers = [(await api.get("/who", { headers })).data, (await api.get("/who", { headers })).data];
    expect(answers.map(({ node }) => Number(node)).sort()).toEqual(ports.toSorted());
    expect(answers[0]).toMatchObject({ ip: "127.0.0.1", host: "app.test" });
  });

  test.each([
    ["the guide's configuration", site],
    ["no buffering", site.replace("proxy_pass", "proxy_request_buffering off; proxy_pass")],
    [
      "nginx's defaults, which close each connection",
      `upstream app { server 127.0.0.1:${ports[0]}; server 127.0.0.1:${ports[1]}; }
       server { listen 80; client_max_body_size 100m; location / { proxy_pass http://app; } }`,
    ],
  ])(
    "refused uploads get their refusal, with %s",
    async (_, configuration) => {
      const { url, stop } = await privateNginx(configuration);
      const body = Buffer.alloc(3 * 1024 * 1024);
      for (let round = 0; round < 8; round++) {
        const statuses = ["/private", "/absent", "/small"].map(
          async (path) => (await fetch(url + path, { method: "POST", body, keepalive: false })).status,
        );
        expect(await Promise.all(statuses)).toEqual([401, 404, 413]);
      }
      expect((await fetch(`${url}/who`)).status).toBe(200);
      await stop();
    },
    120_000,
  );

  /** Keeps requests coming until the function that it gives is called, which gives their statuses. */
  function keepCalling(call) {
    const statuses = [];
    let isOver = false;
    const loops = [0, 1, 2].map(async () => {
      while (!isOver && statuses.length < 20_000) {
        statuses.push((await call()).status);
        await Bun.sleep(10);
      }
    });
    return async () => {
      isOver = true;
      await Promise.all(loops);
      return statuses;
    };
  }

  async function openSocketTo(port) {
    return eventually(async () => {
      const socket = new Socket(`${nginx.url}/room`);
      if (Number(await socket.request({})) === port) return socket;
      socket.close();
    });
  }

  test("a rolling restart loses no write, and sockets, event streams and live queries move on", async () => {
    const [speaker, listener] = [await openSocketTo(ports[0]), await openSocketTo(ports[1])];
    const heard = [];
    listener.onMessage((text) => heard.push(text));
    await speaker.request({ text: "before" });
    await eventually(() => heard.includes("before"));
    const events = (await api.get("/events")).data;
    expect(ports).toContain(Number((await events.next()).value.data));

    const live = new LiveClient(nginx.url);
    // As a hook does: it asks again whenever it is told, and keeps the answer to its latest question.
    let shown = Promise.resolve({});
    live.watch("api.notes.list", {}, () => {
      shown = api.get("/notes");
    });
    await eventually(async () => (await shown).data?.length === 0);

    let lastId = 0;
    const finish = keepCalling(() => api.post("/notes", { id: ++lastId }));
    for (const [index, port] of ports.entries()) {
      await nginx.reload(site.replace(`:${port}`, `:${port} down`));
      expect(await nodes[index].stop()).toBe(0);
      expect(nodes[index].output()).not.toContain("deadline");
      await startNode(index);
      await nginx.reload(site);
    }
    expect(new Set(await finish())).toEqual(new Set([200]));
    expect((await api.get("/notes")).data).toHaveLength(lastId);
    // One write on each node, after the watch has had to move.
    for (const port of ports) {
      await new Fetcher(`http://127.0.0.1:${port}`).post("/notes", { id: ++lastId });
      await eventually(async () => (await shown).data?.length === lastId);
    }
    live.close();

    expect((await events.next()).done).toBe(true);
    await eventually(async () => {
      await speaker.request({ text: "after" }).catch(() => {});
      return heard.includes("after");
    });
    speaker.close();
    listener.close();
  }, 240_000);

  test("reads survive a restart that nginx is not told of", async () => {
    const finish = keepCalling(() => api.get("/who"));
    await nodes[0].stop();
    await startNode(0);
    expect(new Set(await finish())).toEqual(new Set([200]));
  }, 120_000);
});
