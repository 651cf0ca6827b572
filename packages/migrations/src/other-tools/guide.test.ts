import { expect, test } from "bun:test";
import { join } from "node:path";
import { connect } from "bannock/database";
import { run } from "../../../../scripts/testing/run.js";
import { projectFolder, repositoryRoot } from "../../../../scripts/testing/scratch.js";
import { bannock } from "../../../cli/src/fixtures/bannock.js";

const guide = await Bun.file(join(repositoryRoot, "docs/guides/other-migrators.md")).text();
const untimed = (text) => text.replace(/\d+ ms/g, "N ms");

test("the guide's commands print what it shows, after the real dbmate, and no row is lost", async () => {
  const cwd = await projectFolder({ "data/.keep": "" });
  await using sql = connect(join(cwd, "data/app.db"));
  const [first, ...blocks] = guide.matchAll(/^```(sql|console)\n(?:--|\$) (.*)\n([\s\S]*?)^```$/gm);
  await Bun.write(join(cwd, first[2]), first[3]);
  const dbmate = join(repositoryRoot, "node_modules/dbmate/dist/cli.js");
  await run([process.execPath, dbmate, "--url", "sqlite:data/app.db", "--no-dump-schema", "up"], { cwd });
  await sql`insert into notes values ('kept')`;

  for (const [, language, firstLine, rest] of blocks) {
    if (language === "sql") {
      await Bun.write(join(cwd, firstLine), rest);
      continue;
    }
    const words = firstLine.split(" ");
    const { output } = await (words[1] === "bannock" ? bannock(cwd, words.slice(2)) : run(words, { cwd }));
    expect(untimed(output.replaceAll(cwd, "/srv/shop"))).toBe(untimed(rest));
  }
  expect([...(await sql`select body, title from notes`)]).toEqual([{ body: "kept", title: null }]);
});
