import { expect, test } from "bun:test";
import { join } from "node:path";
import { bannock } from "../../apps/conduit/tests/support/bannock";
import { outsideFolder } from "../testing/scratch.js";

const packed = await Bun.file(join(import.meta.dir, "fixtures/conduit-openapi.json.gz")).bytes();

async function compareWith(document) {
  const folder = await outsideFolder({ "openapi.json": JSON.stringify(document) });
  const { exitCode, stdout } = await bannock("diff", join(folder, "openapi.json"), "--json");
  return { exitCode, unsafe: JSON.parse(stdout).changes.filter(({ verdict }) => verdict !== "safe") };
}

const readReleased = () => JSON.parse(new TextDecoder().decode(Bun.gunzipSync(packed)));

test("Conduit's API breaks no client of its released document", async () => {
  expect(await compareWith(readReleased())).toEqual({ exitCode: 0, unsafe: [] });
});

test("a field that the released document had and Conduit lacks would be found", async () => {
  const document = readReleased();
  document.components.schemas.ApiTagsListResponse.properties.total = { type: "integer" };
  expect(await compareWith(document)).toMatchObject({
    exitCode: 1,
    unsafe: [{ route: "api.tags.list", field: "response.total", verdict: "breaking" }],
  });
});
