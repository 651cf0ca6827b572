import { expect, test } from "bun:test";
import { join } from "node:path";
import { run } from "../../../scripts/testing/run.js";
import { outsideFolder, repositoryRoot } from "../../../scripts/testing/scratch.js";
import { loadPeer } from "./peer.js";

test.each([
  ["kysely", "bannock/kysely needs one more package: bun add kysely"],
  ["drizzle", "bannock/drizzle needs one more package: bun add drizzle-orm"],
])("where its library is not installed, the %s entry says what to add", async (name, message) => {
  const source = await Bun.file(join(repositoryRoot, "packages", name, "src/peer.ts")).text();
  const cwd = await outsideFolder({
    "peer.ts": source.replace("@bannock/common/peer", `${import.meta.dir}/peer.ts`),
  });
  const { exitCode, output } = await run([process.execPath, "--no-install", "peer.ts"], { cwd });
  expect([exitCode, output]).toEqual([1, expect.stringContaining(`error: ${message}`)]);
});

test("a library's own failure is passed on", async () => {
  await expect(loadPeer("some", "it", () => Promise.reject(new Error("some fault")))).rejects.toThrow(
    "some fault",
  );
});
