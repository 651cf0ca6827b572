import { afterAll, describe, expect, test } from "bun:test";
import { brotliCompressSync, deflateRawSync, deflateSync } from "node:zlib";
import axios from "axios";
import { type } from "bannock/validation";
import { serve } from "../../../../scripts/testing/serve.js";

const Search = type({
  ids: "number[]",
  "filter?": { "status?": "string", "tags?": "string[]", "since?": "Date" },
  "rows?": type({ name: "string", count: "number" }).array(),
});
const Upload = type({
  "file?": "File",
  "files?": "File[]",
  "note?": "string",
  "meta?": { size: "number = 1" },
  "rows?": type({ size: "number" }).array(),
});

async function describeUpload({ payload: { file, files, ...rest }, response }) {
  const show = async (each) => [each.name, each.type, await each.text()];
  return response.json({
    ...rest,
    file: file && (await show(file)),
    files: files && (await Promise.all(files.map(show))),
  });
}

const client = await serve(
  [
    { path: "/search", queries: Search },
    { path: "/search", method: "POST", payload: Search },
    { path: "/upload", method: "POST", payload: Upload, handle: describeUpload },
    { path: "/any", method: "POST" },
    { path: "/cookie", handle: ({ cookies: { get }, response }) => response.json(get("a")) },
    {
      path: "/loose",
      method: "POST",
      handle: async ({ resolve, rawBody, response }) =>
        response.json([resolve(Clock).hour, (await rawBody()).length]),
    },
  ],
  { limits: { body: 4096 } },
);
class Clock {
  hour = 9;
}
afterAll(client.stop);

const post = (path, body, headers) => fetch(new URL(path, client.url), { method: "POST", body, headers });
const formType = { "content-type": 'multipart/form-data; boundary="b"' };
const part = (head, content) => `--b\r\n${head}\r\n\r\n${content}\r\n`;
const upload = (...parts) => post("/upload", `${parts.join("")}--b--\r\n`, formType);
const jsonFile = (name, json) =>
  part(
    `Content-Disposition: form-data; name="${name}"; filename="blob"\r\nContent-Type: application/json`,
    json,
  );

describe("axios, with its defaults", () => {
  const api = axios.create({ baseURL: client.url.href, proxy: false });
  const search = {
    ids: [1, 2],
    filter: { status: "open now", tags: ["a"], since: new Date(0) },
    rows: [
      { name: "a", count: 1 },
      { name: "b", count: 2 },
    ],
  };
  const echoed = JSON.parse(JSON.stringify(search));

  test("sends a query", async () => {
    expect((await api.get("/search", { params: search })).data.queries).toEqual(echoed);
  });

  test.each(["application/x-www-form-urlencoded", "multipart/form-data"])("sends %s", async (contentType) => {
    const { data } = await api.post("/search", search, { headers: { "content-type": contentType } });
    expect(data.payload).toEqual(echoed);
  });

  test("sends a list of files beside an object", async () => {
    const files = [Buffer.from("1"), Buffer.from("2")];
    const { data } = await api.postForm("/upload", { files, meta: { size: 3 }, note: Buffer.from("text") });
    expect(data.note).toBe("text");
    expect([data.meta, data.files.map(([, , text]) => text)]).toEqual([{ size: 3 }, ["1", "2"]]);
  });
});

test.each([
  ["name=file; filename=a.txt; filename*=utf-8''a.txt", "a.txt"],
  ["name=file; filename=\"=?utf-8?B?w6kudHh0?=\"; filename*=utf-8''%C3%A9.txt", "é.txt"],
  ['filename="a; name=b.txt"; NAME="file"', "a; name=b.txt"],
  ['name="file"; filename="say \\"é\\".txt"', 'say "é".txt'],
])("a part with %s", async (parameters, name) => {
  const answer = await upload(
    part(`Content-Type: text/csv\r\ncontent-disposition: form-data; ${parameters}`, "x\r\n--bc"),
  );
  expect((await answer.json()).file).toEqual([name, "text/csv", "x\r\n--bc"]);
});

test("a JSON file stands for an object or a list, and stays a file where one is asked for", async () => {
  const answer = await upload(
    jsonFile("meta", '{"size":5}'),
    jsonFile("rows", '[{"size":2}]'),
    jsonFile("file", "{}"),
  );
  expect(await answer.json()).toEqual({
    meta: { size: 5 },
    rows: [{ size: 2 }],
    file: ["blob", "application/json", "{}"],
  });
  expect((await upload(jsonFile("meta", "{"))).status).toBe(422);
  expect(
    (await upload(part('Content-Disposition: form-data; name="meta"; filename="a.png"', "x"))).status,
  ).toBe(422);
});

test("a part's text is read by its character set, and never repaired", async () => {
  const latin = (head) =>
    Buffer.from(`${part(`Content-Disposition: form-data; name=note${head}`, "é")}--b--`, "latin1");
  const declared = await post("/upload", latin("\r\nContent-Type: text/plain; charset=iso-8859-1"), formType);
  expect((await declared.json()).note).toBe("é");
  expect((await (await post("/upload", latin(""), formType)).json()).code).toBe("E_MALFORMED_TEXT");
});

describe("all that is not a file's content counts as text", () => {
  const filler = "x".repeat(5000);
  const note = part("Content-Disposition: form-data; name=note", "a");
  test.each([
    ["a preamble", `${filler}\r\n${note}--b--`],
    ["an epilogue", `${note}--b--\r\n${filler}`],
    ["a name", `${part(`Content-Disposition: form-data; name=${filler}`, "a")}--b--`],
    ["a file's name", `${part(`Content-Disposition: form-data; name=file; filename=${filler}`, "a")}--b--`],
    ["a part with no name", `${part("Content-Disposition: form-data; filename=a", filler)}--b--`],
    ["a file that is read as JSON", `${jsonFile("meta", JSON.stringify({ filler }))}--b--`],
  ])("%s", async (_, body) => {
    expect((await post("/upload", body, formType)).status).toBe(413);
  });

  test("a file does not", async () => {
    expect((await upload(jsonFile("file", filler))).status).toBe(200);
  });
});

test.each([
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["br", brotliCompressSync],
  ["zstd", Bun.zstdCompressSync],
  ["identity", deflateSync],
])("a compressed body labelled %s is a 415", async (coding, compress) => {
  for (const contentType of ["application/json", "application/x-www-form-urlencoded", "text/plain"]) {
    const answer = await post("/any", compress('{"a":1}'), {
      "content-type": contentType,
      "content-encoding": coding,
    });
    expect(answer.status).toBe(415);
  }
});

test.each([
  ["a=50%-off", "50%-off"],
  ["a=%E0%A4", "%E0%A4"],
  ["b=%; a=%C3%A9+1=; a=second", "é+1="],
  [`a=${Buffer.from("é").toString("latin1")}`, "é"],
])("the cookie %s", async (cookie, value) => {
  expect(await (await client.get("/cookie", { headers: { cookie } })).json()).toBe(value);
});

test("the context's methods can be destructured", async () => {
  expect(await (await post("/loose", "abc")).json()).toEqual([9, 3]);
});
