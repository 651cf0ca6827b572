import { expect, test } from "bun:test";
import { join } from "node:path";
import { repositoryRoot } from "../testing/scratch.js";
import { listApi } from "./list-api.js";
import { extractReleasedKit, hasRelease } from "./released-kit.js";

const promised = (await Bun.file(join(import.meta.dir, "fixtures/api.txt")).text()).trim().split("\n");

test("every released export, member, command, flag and error code is still there", async () => {
  const today = new Set(await listApi(repositoryRoot));
  expect(promised.filter((line) => !today.has(line))).toEqual([]);
});

if (hasRelease()) {
  test("nothing has been taken off the list of what was released", async () => {
    expect(promised).toEqual(await listApi(await extractReleasedKit()));
  });
}
