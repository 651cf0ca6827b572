import { expect, test } from "bun:test";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";
import { typecheckFolder } from "../../../scripts/testing/typecheck.js";

const program = `
import { createApp } from "bannock/app";
import { Socket } from "bannock/client";
import { container } from "bannock/container";
import type { ContextType as HttpContextType } from "bannock/http";
import { Route } from "bannock/routing";
import { Broadcaster, type ContextConfigType, type ContextType, type ControllerClassType, type IController } from "bannock/socket";
import { type } from "bannock/validation";

@Route.socket("/ws/rooms/:roomId", {
  name: "api.rooms.chat", description: "A chat room", auth: true,
  payload: type({ text: "string" }), history: 100, presence: true,
})
class Room implements IController {
  async open(context: ContextType) { await context.channel.subscribe(); }
  async index(context: ContextType) {
    await context.channel.publish(context.response.json({ text: context.payload.text }));
    return context.response.json({ sent: true });
  }
}
export const controller: ControllerClassType = Room;
export const config: ContextConfigType = { payload: {} };

@Route.post("/announce", { name: "api.rooms.announce" })
export class Announce {
  constructor(private broadcaster: Broadcaster) {}
  async index(context: HttpContextType) {
    await this.broadcaster.publish("api.rooms.chat", { roomId: 1 }, { text: "controller" });
    return context.response.noContent();
  }
}

const early = container.resolve(Broadcaster);
const app = createApp({ authenticate: () => ({ id: 1 }) });
const server = await app.listen({ port: 0, hostname: "127.0.0.1" });
const socket = new Socket<{ text: string }, { text: string }>(new URL("/ws/rooms/1", server.url));
socket.onMessage(({ text }) => console.log(text));
console.log(JSON.stringify(await socket.request({ text: "first" })));
await fetch(new URL("/announce", server.url), { method: "POST" });
await container.resolve(Broadcaster).publish("api.rooms.chat", { roomId: 1 }, { text: "job" });
await early.publish("api.rooms.chat", { roomId: "1" }, { text: "early job" });
await socket.request({ text: "last" });
socket.close();
await app.stop();
`;

const typed = (body) => `
import { type ContextOf, defineRoute, Route } from "bannock/routing";
import type { ContextType, IController } from "bannock/socket";
import { type } from "bannock/validation";

const chat = defineRoute({
  name: "api.rooms.typed", path: "/typed/:id", auth: true, params: { id: type("number") },
  payload: type({ text: "string" }), response: type({ sent: "boolean" }), event: type({ kind: "'said'", text: "string" }),
});
const plain = defineRoute({ name: "api.rooms.plain", path: "/plain", response: type({ n: "number" }) });
const show = defineRoute({ name: "api.rooms.show", method: "GET", path: "/show" });
${body}`;

const right = typed(`
@Route.socket(chat)
export class Chat implements IController<typeof chat> {
  open({ response, user, params }: ContextType<typeof chat>) {
    return response.json({ kind: "said", text: \`\${user.id} \${params.id.toFixed()}\` } as const);
  }
  async index({ channel, response, payload }: ContextOf<typeof chat>) {
    if (!payload.text) return;
    await channel.publish(response.json({ kind: "said", text: payload.text.trim() }));
    return response.json({ sent: true });
  }
  close() {}
}
@Route.socket(plain)
export class Plain implements IController {
  index({ channel, response }: ContextType) { return channel.send(response.json({ n: 1 })); }
}
export const f = (c: ContextOf<typeof plain>) => c.channel.publish(c.response.json({ n: 1 }));
export const g = (c: ContextType<{ payload: { a: string }; response: { b: string } }>) => c.channel.send(c.response.json({ b: c.payload.a }));
`);

const wrong = {
  "reply-as-event.ts": "(c: ContextType<typeof chat>) => c.channel.publish(c.response.json({ sent: true }));",
  "other-response.ts": '(c: ContextOf<typeof plain>) => c.channel.send(c.response.json({ n: "1" }));',
  "other-payload.ts": "(c: ContextType<typeof chat>) => c.payload.body;",
  "http-channel.ts": "(c: ContextOf<typeof show>) => c.channel;",
  "event-as-reply.ts": `@Route.socket(chat) class A {
    index(c: ContextOf<typeof chat>) { return c.response.json({ kind: "said", text: "" } as const); } }`,
  "socket-on-http.ts": "@Route.http(show) class A { index(c: ContextType) { return c.response.json(1); } }",
};

test("a decorated socket program compiles and runs, and wrong types do not compile", async () => {
  const wrongFiles = Object.entries(wrong).map(([name, body]) => [name, typed(body)]);
  const folder = await projectFolder({
    "main.ts": program,
    "right.ts": right,
    ...Object.fromEntries(wrongFiles),
  });
  const complaints = await typecheckFolder(folder);
  expect(complaints).toEqual(
    Object.fromEntries(Object.keys(wrong).map((name) => [name, expect.any(String)])),
  );
  const { output, exitCode } = await run([process.execPath, "main.ts"], { cwd: folder });
  expect(output.trim().split("\n")).toEqual([
    "first",
    '{"sent":true}',
    "controller",
    "job",
    "early job",
    "last",
  ]);
  expect(exitCode).toBe(0);
}, 120_000);

test("with generated routes, the Broadcaster checks names and parameters", async () => {
  const call = (text) =>
    `import { Broadcaster } from "bannock/socket"; new Broadcaster().publish(${text}, {});`;
  const folder = await projectFolder({
    "routes.ts": `import "bannock/http";
      declare module "bannock/http" { interface Register { routes: { "api.rooms.chat": { roomId: number } } } }`,
    "right.ts": call('"api.rooms.chat", { roomId: 1 }'),
    "name.ts": call('"api.rooms.chatter", { roomId: 1 }'),
    "parameter.ts": call('"api.rooms.chat", { id: 1 }'),
  });
  expect(Object.keys(await typecheckFolder(folder)).sort()).toEqual(["name.ts", "parameter.ts"]);
}, 120_000);
