import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bannock } from "./fixtures/bannock.js";
import { servedProject } from "./fixtures/served-project.js";

test.each(["routes", "dev", "start", "make controller posts", "migrate create posts", "migrate up"])(
  "bannock %s in a subfolder writes nothing, and names the project's folder",
  async (line) => {
    const project = await servedProject();
    const { exitCode, stderr } = await bannock(join(project, "src"), line.split(" "));
    expect(exitCode).toBe(1);
    expect(stderr).toContain(`is not here but in ${project}. Run this command in that folder.`);
    expect(readdirSync(join(project, "src")).sort()).toEqual(["app.ts", "controllers"]);
  },
);

test("make writes to the --dir that it is given, wherever it is run", async () => {
  const folder = join(await servedProject(), "src");
  expect((await bannock(folder, ["make", "middleware", "audit", "--dir", "."])).exitCode).toBe(0);
  expect(readdirSync(folder)).toContain("audit.ts");
});
