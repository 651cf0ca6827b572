import { expect, test } from "bun:test";
import { join } from "node:path";
import { generateFiles, routeConfigToTypeString } from "bannock/codegen";
import { scope, type } from "bannock/validation";
import * as v from "valibot";
import { z } from "zod";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder, repositoryRoot } from "../../../scripts/testing/scratch.js";
import { typecheck, typecheckFolder } from "../../../scripts/testing/typecheck.js";
import { generatedProject } from "./fixtures/generated-project.js";
import { chatRoute, sampleRoutes } from "./fixtures/sample-routes.js";

const ZodTree = z.object({
  label: z.string(),
  get children() {
    return z.array(ZodTree);
  },
});
const ark = type({
  literal: "'a' | 1 | true | null",
  shape: type({ kind: "'dot'" }).or({ kind: "'line'", length: "number" }),
  tuple: ["string", "number?"],
  variadic: ["string", "...", "(number | null)[]"],
  record: "Record<string, number>",
  tree: scope({ Tree: { label: "string", children: "Tree[]" } }).export().Tree,
  at: "Date",
  big: "bigint",
  page: "number = 1",
  parsed: "string.integer.parse",
  "odd key?": "unknown",
});
const zod = z.object({
  literal: z.literal(["a", 1, true, null]),
  shape: z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("dot") }),
    z.object({ kind: z.literal("line"), length: z.number() }),
  ]),
  tuple: z.tuple([z.string(), z.number().optional()]),
  variadic: z.tuple([z.string()], z.number().nullable()),
  record: z.record(z.string(), z.number()),
  tree: ZodTree,
  at: z.date(),
  big: z.bigint(),
  page: z.number().default(1),
  parsed: z.string().transform(Number).pipe(z.int()),
  "odd key": z.unknown().optional(),
});
const extras = z.object({
  fixed: z.record(z.enum(["a", "b"]), z.number()),
  open: z.object({ name: z.string() }).catchall(z.number()),
  json: z.json(),
  scan: z.file(),
});
const wire = (name, schema) => ({
  name: `api.wire.${name}`,
  method: "POST",
  path: `/${name}`,
  payload: schema,
  response: schema,
});

const same = `export type Same<A, B> = 0 extends 1 & A ? false : [A, B, keyof A, keyof B] extends [B, A, keyof B, keyof A] ? true : false;
export function holds<_ extends true>(): void {}`;

const wireTypes = `import type * as api from "./api";
import { holds, type Same } from "./same";
type Tree = { label: string; children: Tree[] };
type Common = {
  literal: "a" | 1 | true | null;
  shape: { kind: "dot" } | { kind: "line"; length: number };
  tuple: [string, number?];
  variadic: [string, ...(number | null)[]];
  record: Record<string, number>;
  tree: Tree;
  at: string;
  big: string;
  "odd key"?: unknown;
};
type In = Common & { page?: number; parsed: string };
type Out = Common & { page: number; parsed: number };
holds<Same<api.ApiWireArkPayloadType, In>>();
holds<Same<api.ApiWireZodPayloadType, In>>();
holds<Same<api.ApiWireArkResponseType, Out>>();
// zod lets a handler give undefined there, which JSON writes as null.
holds<Same<api.ApiWireZodResponseType, Omit<Out, "tuple"> & { tuple: [string, (number | null)?] }>>();

type One = ${routeConfigToTypeString({ ...wire("ark", ark), path: "/a/:id/:slug", params: { id: type("number") }, queries: type({ q: "string" }) })};
holds<Same<One, { response: Out; payload: In; params: { id: number; slug: string }; queries: { q: string } }>>();
// @ts-expect-error
export const deep: One["payload"]["tree"] = { label: "", children: [{ label: "", children: [{ label: 1, children: [] }] }] };

type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
type Extras = { fixed: { a: number; b: number }; open: { name: string; [key: string]: string | number }; json: Json; scan: File };
holds<Same<api.ApiWireExtrasPayloadType, Extras>>();
holds<Same<(${routeConfigToTypeString({ ...wire("extras", extras), response: undefined })})["payload"], Extras>>();`;

const calls = `import { ApiRoomsChatSocket, ApiUsersShowFetcher, createClient } from "./api";
import { holds, type Same } from "./same";
const { api } = createClient({ baseURL: "/api" });
const shown = await new ApiUsersShowFetcher("/api").show({ params: { id: 1 } }, { signal: AbortSignal.abort() });
if (shown.success) holds<Same<typeof shown.data, { id: number; name: string; joined: string }>>();
else holds<Same<typeof shown.error.status, number>>();
// @ts-expect-error
shown.data.id;
api.users.list();
api.users.list.count();
api.session.end();
api.wire.optional();
api.wire.undescribed({ queries: { q: "a" } });
api.users.list({ queries: { limit: 1 } });
// @ts-expect-error
api.users.show();
// @ts-expect-error
api.users.show({ params: { id: "1" } });
// @ts-expect-error
api.users.show({ params: { id: 1 }, payload: {} });
// @ts-expect-error
api.users.list({ queries: { limt: 1 } });
// @ts-expect-error
api.users.create({});
// @ts-expect-error
api.users.create({ payload: { name: "a", role: "owner" } });
// @ts-expect-error
api.files.upload({ payload: { title: "", pages: 1, scans: ["a"] } });
// @ts-expect-error
api.wire.search();
const created = await api.users.create({ payload: { name: "a" } });
created.error?.code === "E_TAKEN" || created.error?.code === "E_VALIDATION";
// @ts-expect-error
created.error?.code === "E_TAKN";
for await (const { data } of api.jobs.watch({ params: { id: 1 } })) holds<Same<typeof data, { percent: number }>>();
const room = new ApiRoomsChatSocket("/").chat({ roomId: 1 }, { token: "a" });
room.onMessage((event) => holds<Same<typeof event, { text: string; from: string }>>());
holds<Same<Awaited<ReturnType<typeof room.request>>, { sent: boolean }>>();
// @ts-expect-error
room.send({ text: 1 });
// @ts-expect-error
api.rooms.chat();`;

const hooks = `import { QueryClient, skipToken, useQuery, useSuspenseInfiniteQuery, useSuspenseQuery } from "@tanstack/react-query";
import { ApiProvider, useFetcher } from "bannock/react";
import { type ApiUsersShowResponseType as User, createClient } from "./api";
import * as hooks from "./api/hooks";
import { holds, type Same } from "./same";
const client = createClient();
export const app = <ApiProvider client={client} />;
const input = { params: { id: 1 } };
const user = hooks.useApiUsersShow(Math.random() ? input : skipToken, { staleTime: 1 });
holds<Same<typeof user.data, User | undefined>>();
holds<Same<NonNullable<typeof user.error>["status"], number>>();
const selected = hooks.useApiUsersShow(input, { select: (data) => data.name });
holds<Same<typeof selected.data, string | undefined>>();
const options = hooks.apiUsersShowOptions(useFetcher(), input);
const suspended = useSuspenseQuery(options);
holds<Same<typeof suspended.data, User>>();
useQuery(options).error?.issues;
const cached = new QueryClient().getQueryData(options.queryKey);
holds<Same<typeof cached, User | undefined>>();
new QueryClient().prefetchQuery(hooks.apiUsersListOptions(client));
new QueryClient().prefetchInfiniteQuery(hooks.apiUsersListInfiniteOptions(client));
useSuspenseInfiniteQuery(hooks.apiUsersListInfiniteOptions(client)).data.pages[0]?.meta.total;
hooks.useApiUsersListInfinite({ queries: { limit: 2 } }).data?.pages[0]?.users[0]?.name;
hooks.useApiSessionEnd().mutate();
const create = hooks.useApiUsersCreate({ onMutate: () => 1, onSuccess: (data, { payload }, context) => data.id + payload.name + context.toFixed() });
create.mutate({ payload: { name: "a" } });
create.error?.code === "E_TAKEN" || create.error?.code === "E_NETWORK";
// @ts-expect-error
create.error?.code === "E_TAKN";
// @ts-expect-error
create.mutate();
// @ts-expect-error
hooks.useApiUsersShow({ params: { id: "1" } });
// @ts-expect-error
hooks.useApiUsersShowInfinite;
const room = hooks.useApiRoomsChat({ roomId: 1 }, { onEvent: (event) => event.from });
(await room.request({ text: "" })).sent;
// @ts-expect-error
room.request({});
hooks.useApiJobsWatch(input).data?.percent;`;

const routes = [
  ...sampleRoutes(),
  chatRoute,
  wire("ark", ark),
  wire("zod", zod),
  { ...wire("extras", extras), response: undefined },
  { ...wire("optional", type({ a: "string" }).or("undefined")), response: undefined },
  { name: "api.wire.search", method: "HEAD", path: "/search", queries: type({ q: "string" }) },
  {
    name: "api.wire.stream",
    method: "POST",
    path: "/stream",
    event: type("string"),
    errors: { E_BUSY: 409 },
  },
  { name: "api.wire.undescribed", method: "GET", path: "/undescribed", queries: v.object({ q: v.string() }) },
  { name: "api.wire.socket", isSocket: true, path: "/socket", queries: type({ q: "string" }) },
];

test("in a browser project, strict tsc accepts right calls and refuses wrong ones", async () => {
  const folder = await generatedProject(routes, {
    "same.ts": same,
    "wire.ts": wireTypes,
    "calls.ts": calls,
    "hooks.tsx": hooks,
  });
  expect(await typecheckFolder(folder)).toEqual({});
});

test("error.body has the type of the app's errorSchema, in calls and in every kind of hook", async () => {
  const source = `import { useSuspenseQuery } from "@tanstack/react-query";
    import type { ApiError } from "bannock/client";
    import { createClient } from "./api";
    import * as hooks from "./api/hooks";
    import { holds, type Same } from "./same";
    type Body = { reasons?: string[]; at?: string } | string | null;
    const { api, fetcher } = createClient();
    const input = { params: { id: 1 } };
    const errors = [
      (await api.users.show(input)).error,
      (await api.users.create({ payload: { name: "" } })).error,
      (await api.jobs.watch(input)).error,
      useSuspenseQuery(hooks.apiUsersShowOptions(fetcher, input)).error,
      hooks.useApiUsersShow(input).error,
      hooks.useApiUsersListInfinite().error,
      hooks.useApiUsersCreate().error,
      hooks.useApiJobsWatch(input).error,
      hooks.useApiOnlyHook().error,
    ];
    holds<Same<NonNullable<(typeof errors)[number]>["body"], Body>>();
    export const general: ApiError | null = hooks.useApiUsersCreate().error;
    // @ts-expect-error
    hooks.useApiUsersCreate().error?.code === "E_TAKN";`;
  const onlyHook = { name: "api.only.hook", method: "GET", path: "/hook", generate: { fetcher: false } };
  const options = { errorSchema: type({ reasons: "string[]", at: "Date" }) };
  const folder = await generatedProject(
    [...routes, onlyHook],
    { "same.ts": same, "use.ts": source },
    options,
  );
  expect(await typecheckFolder(folder)).toEqual({});
  expect(generateFiles([], { errorSchema: type({ map: "Map" }) }).warnings).toEqual([
    expect.stringContaining("openapi.errorSchema.map is typed unknown"),
  ]);
});

test("members have the fields that presence lists, and no others", async () => {
  const source = `import type { Socket } from "bannock/client";
    import { createClient } from "./api";
    import { useApiRoomsChat } from "./api/hooks";
    import { holds, type Same } from "./same";
    type Member = { id: string | number; name: unknown; "odd key": unknown };
    const room = createClient().api.rooms.chat({ roomId: 1 });
    holds<Same<(typeof room.members)[number], Member>>();
    room.onPresence((members, change) => {
      holds<Same<(typeof members)[number], Member>>();
      if (change.event === "join") holds<Same<typeof change.member, Member>>();
    });
    const { members } = useApiRoomsChat({ roomId: 1 });
    holds<Same<(typeof members)[number], Member>>();
    export const plain: Socket<{ text: string }, { from: string }, { sent: boolean }> = room;`;
  const route = { ...chatRoute, presence: { fields: ["name", "id", "odd key", "name"] } };
  const folder = await generatedProject([route], { "same.ts": same, "use.ts": source });
  expect(await typecheckFolder(folder)).toEqual({});
});

test("a file is unknown wherever it cannot travel, with a warning that names the field", async () => {
  const Folder = z.object({
    scan: z.file().meta({ id: "Scan" }),
    get folders() {
      return z.array(Folder);
    },
  });
  const file = type({ file: "File" });
  const lost = [
    { ...wire("nested", type({ scans: "File[]", pair: ["string", "File"] })), queries: file },
    wire("deep", Folder),
    { ...wire("either", type("File").or({ pending: "true" })), payload: undefined },
    { name: "api.wire.events", method: "GET", path: "/events", event: file },
    { name: "api.wire.live", isSocket: true, path: "/live", payload: file, response: type("File") },
  ];
  expect(
    generateFiles(lost).warnings.map((text) => /wire\.(.*) is typed unknown: a file/.exec(text)?.[1]),
  ).toEqual([
    'deep": response.scan',
    'either": response',
    'events": event.file',
    'live": payload.file',
    'live": response',
    'nested": queries.file',
    'nested": response.pair.1',
    'nested": response.scans.*',
  ]);
  const source = `import type * as api from "./api";
    import { holds, type Same } from "./same";
    holds<Same<api.ApiWireNestedPayloadType, { scans: File[]; pair: [string, File] }>>();
    holds<Same<api.ApiWireNestedResponseType, { scans: unknown[]; pair: [string, unknown] }>>();
    holds<Same<api.ApiWireDeepResponseType["folders"][number]["scan"], unknown>>();
    holds<Same<api.ApiWireEitherResponseType, unknown>>();
    holds<Same<api.ApiWireNestedQueriesType | api.ApiWireEventsEventType | api.ApiWireLivePayloadType, { file: unknown }>>();`;
  const folder = await generatedProject(lost, { "same.ts": same, "use.ts": source });
  expect(await typecheckFolder(folder)).toEqual({});
});

test("routes.d.ts checks router.generate and invalidates", async () => {
  const source = `import { defineRoute, router } from "bannock/routing";
    router.generate("api.users.show", { id: 1 });
    router.generate("api.files.show", { name: 1 });
    router.generate("api.tree-files.show", { "*": "a/b" });
    router.generate("api.users.list");
    defineRoute({ name: "api.a.b", method: "POST", path: "/a", invalidates: ["api.users.list"] });
    // @ts-expect-error
    router.generate("api.users.shw", { id: 1 });
    // @ts-expect-error
    router.generate("api.users.show");
    // @ts-expect-error
    router.generate("api.users.show", { id: "1" });
    // @ts-expect-error
    defineRoute({ name: "api.a.b", method: "POST", path: "/a", invalidates: ["api.users.lst"] });`;
  expect(await typecheck({ ...generateFiles(routes).files, "server.ts": source })).toEqual({});
});

test("the output passes Biome's default lint, and imports only the browser's packages", async () => {
  const { files } = generateFiles([...routes, { name: "api.wire.constructor", method: "GET", path: "/c" }]);
  const cwd = await projectFolder({ ...files, "biome.json": "{}" });
  const biome = join(repositoryRoot, "node_modules/.bin/biome");
  const { exitCode, output } = await run([biome, "lint", "--error-on-warnings", ...Object.keys(files)], {
    cwd,
  });
  expect(output).toContain("Checked 4 files");
  expect(exitCode, output).toBe(0);
  const importsOf = (text) => [...text.matchAll(/from "(.+)";$/gm)].map(([, from]) => from);
  expect(importsOf(files["index.ts"])).toEqual(["bannock/client"]);
  expect(importsOf(files["hooks.ts"])).toEqual([
    "@tanstack/react-query",
    "bannock/client",
    "bannock/react",
    "./index.js",
  ]);
});
