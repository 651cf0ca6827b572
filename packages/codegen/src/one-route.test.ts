import { expect, spyOn, test } from "bun:test";
import { join } from "node:path";
import {
  routeConfigToFetcherString,
  routeConfigToJsonDoc,
  routeConfigToSocketString,
  routeConfigToTypeString,
  routeConfigToUseQueryString,
} from "bannock/codegen";
import { type } from "bannock/validation";
import { projectFolder } from "../../../scripts/testing/scratch.js";
import { serve } from "../../../scripts/testing/serve.js";
import { typecheckFolder } from "../../../scripts/testing/typecheck.js";
import { browserConfig } from "./fixtures/generated-project.js";
import { authenticate, chatRoute, sampleRoutes } from "./fixtures/sample-routes.js";

const show = {
  name: "api.users.show",
  method: "GET",
  path: "/users/:id",
  params: { id: type("number") },
  response: type({ name: "string" }),
};

test("each string is a module that compiles and works by itself", async () => {
  const files = [...sampleRoutes(), chatRoute].flatMap((route) => [
    [`${route.name}.ts`, (route.isSocket ? routeConfigToSocketString : routeConfigToFetcherString)(route)],
    [`${route.name}.hook.ts`, routeConfigToUseQueryString(route, "/api")],
  ]);
  const folder = await projectFolder({ "tsconfig.json": browserConfig, ...Object.fromEntries(files) });
  expect(await typecheckFolder(folder)).toEqual({});

  await using server = await serve([...sampleRoutes(), chatRoute], { authenticate });
  const { ApiUsersShowFetcher } = await import(join(folder, "api.users.show.ts"));
  expect((await new ApiUsersShowFetcher(server.url).show({ params: { id: 1 } })).data.name).toBe("Ada");
  const { ApiRoomsChatSocket } = await import(join(folder, "api.rooms.chat.ts"));
  const room = new ApiRoomsChatSocket(server.url).chat({ roomId: 1 }, { token: "ada" });
  expect(await room.request({ text: "Hi" }).finally(() => room.close())).toEqual({ sent: true });
});

test("the doc describes a route as plain data", () => {
  const config = {
    ...show,
    version: 2,
    description: "One",
    controller: class ShowUser {},
    roles: ["ROLE_ADMIN"],
    env: ["local"],
    ip: ["::1"],
    host: ["a.test"],
  };
  expect(routeConfigToJsonDoc(config)).toEqual({
    name: "api.users.show",
    path: "/v2/users/:id",
    method: "GET",
    description: "One",
    version: 2,
    controller: "ShowUser",
    isSocket: false,
    parameters: ["id"],
    schemas: {
      params: { type: "object", properties: { id: { type: "number" } }, required: ["id"] },
      response: { type: "object", properties: { name: { type: "string" } }, required: ["name"] },
    },
    security: {
      auth: true,
      environments: ["local"],
      roles: ["ROLE_ADMIN"],
      allowedIPs: ["::1"],
      allowedHosts: ["a.test"],
    },
    errors: {},
  });
});

test("a config needs no controller, and may have empty lists", () => {
  expect(routeConfigToJsonDoc({ name: "api.a.chat", path: "/a", env: [], roles: [] })).toMatchObject({
    controller: null,
    isSocket: true,
    schemas: {},
    security: { auth: false, environments: [], roles: [], allowedIPs: [], allowedHosts: [] },
  });
});

test("a field that cannot be expressed is reported", () => {
  using warn = spyOn(console, "warn").mockImplementation(() => {});
  expect(routeConfigToTypeString({ ...show, response: type({ map: "Map" }) })).toContain("map: unknown");
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"api.users.show": response.map')]]);
});
