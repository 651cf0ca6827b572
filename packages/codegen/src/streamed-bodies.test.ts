import { expect, test } from "bun:test";
import { generateFiles } from "bannock/codegen";
import { serve } from "../../../scripts/testing/serve.js";
import { typecheckFolder } from "../../../scripts/testing/typecheck.js";
import { generatedProject, importGenerated } from "./fixtures/generated-project.js";

const route = { name: "api.files.store", method: "PUT", path: "/files", stream: true };

test("the generated client sends a streamed route its payload as it is", async () => {
  const handle = async ({ header, stream, response }) =>
    response.json([header.get("content-type"), await new Response(stream()).text()]);
  await using server = await serve([{ ...route, handle }]);
  const { api } = (await importGenerated([route])).createClient(server.url);
  const send = async (payload) => (await api.files.store({ payload })).data;
  expect(await send(new File(["ab"], "a.png", { type: "image/png" }))).toEqual(["image/png", "ab"]);
  for (const payload of ["ab", Buffer.from("ab"), new Blob(["ab"]).stream()]) {
    expect((await send(payload))[1]).toBe("ab");
  }
  expect((await send(new FormData()))[0]).toStartWith("multipart/form-data; boundary=");
});

test("its payload's type takes bytes, and no object", async () => {
  const use = `import { createClient } from "./api/index.js";
const { store } = createClient().api.files;
store({ payload: new Blob([]) });
// @ts-expect-error
store({ payload: { name: "a" } });`;
  expect(await typecheckFolder(await generatedProject([route], { "use.ts": use }))).toEqual({});
}, 120_000);

test("OpenAPI describes the body", () => {
  const { requestBody, responses } = JSON.parse(generateFiles([route]).files["openapi.json"]).paths["/files"]
    .put;
  expect(Object.keys(requestBody.content)).toEqual(["application/octet-stream", "multipart/form-data"]);
  expect(responses).toHaveProperty("413");
});
