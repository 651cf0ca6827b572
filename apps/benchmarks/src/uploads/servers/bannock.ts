import { tmpdir } from "node:os";
import { join } from "node:path";
import { createApp } from "bannock/app";
import { type ContextType, Route } from "bannock/routing";
import { announce } from "../../harness/child";

const streamed = { stream: true, bodyLimit: 1e9 } as const;

/** Writes to disk, and gives the size that arrived there. */
async function save(stream: ReadableStream<Uint8Array>): Promise<number> {
  const path = join(tmpdir(), `bannock-upload-${crypto.randomUUID()}`);
  try {
    await Bun.write(path, new Response(stream));
    return Bun.file(path).size;
  } finally {
    await Bun.file(path).delete();
  }
}

@Route.post("/raw", { name: "api.uploads.raw", ...streamed })
class SaveRaw {
  async index({ stream, response }: ContextType) {
    return response.json(await save(stream()));
  }
}

@Route.post("/form", { name: "api.uploads.form", ...streamed })
class SaveForm {
  async index({ parts, response }: ContextType) {
    let size = 0;
    for await (const { stream } of parts()) size += await save(stream);
    return response.json(size);
  }
}

const server = await createApp({ controllers: [SaveRaw, SaveForm] }).listen({
  port: 0,
  hostname: "127.0.0.1",
});
announce(server.port);
