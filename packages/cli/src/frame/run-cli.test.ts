import { expect, test } from "bun:test";
import { tmpdir } from "node:os";
import manifest from "../../../../package.json";
import { bannock as root } from "../bannock.js";
import { bannock, command } from "../fixtures/bannock.js";
import { renderHelp } from "./help.js";
import { readArguments } from "./read-arguments.js";

const cli = (line, env) => bannock(tmpdir(), line.split(" ").filter(Boolean), env);

async function* commandsUnder(parent, path) {
  yield [parent, path];
  for (const [name, load] of Object.entries(parent.subCommands ?? {})) {
    yield* commandsUnder((await load()).default, [...path, name]);
  }
}

test("every command's help has examples, and each is one that the command accepts", async () => {
  const commands = await Array.fromAsync(commandsUnder(root, ["bannock"]));
  expect(commands.map(([, path]) => path.join(" "))).toContain("bannock migrate up");
  for (const [found, path] of commands) {
    expect(Bun.stripANSI(await renderHelp(found, path))).toContain(`Examples\n  ${found.examples[0]}`);
    for (const example of found.run ? found.examples : []) {
      const words = example
        .slice(example.indexOf("bannock "))
        .split(/ [|>] /)[0]
        .split(" ");
      expect(words.slice(0, path.length)).toEqual(path);
      expect(() => readArguments(words.slice(path.length), found.args ?? {}, example)).not.toThrow();
    }
  }
});

test.each([
  ["", "bannock <command>"],
  ["migrate", "bannock migrate <command>"],
  ["help migrate up", "--dry-run"],
  ["migrate create -h", "bannock migrate create <name>"],
  ["--version", manifest.version],
])("bannock %s prints %j", async (line, text) => {
  expect(await cli(line)).toMatchObject({ exitCode: 0, stderr: "", stdout: expect.stringContaining(text) });
});

test.each([
  ["migrat", 'bannock has no command "migrat". Did you mean migrate?'],
  ["migrate stauts", 'bannock migrate has no command "stauts". Did you mean status?'],
  ["migrate constructor", "Choose from: create, up, down"],
  ["build", "None is needed: bannock start"],
  ["make migration users", "Did you mean bannock migrate create?"],
  ["dev --prot 4000", "Did you mean --port?"],
  ["--verison", "Did you mean --version?"],
  ["migrate --url=postgres://me:hunter2@127.0.0.1/a up", "bannock migrate needs a command before --url."],
  ["migrate up --dryrun", "bannock migrate up has no flag --dryrun. Did you mean --dry-run?"],
  ["migrate up --dry-run=no", "--dry-run takes no value."],
  ["migrate up --to --dry-run", "--to needs a value."],
  ["migrate up --url=", "--url needs a value."],
  ["migrate down 3", 'did not expect "3"'],
  ["migrate up postgres://me:hunter2@127.0.0.1/a", "did not expect a URL here"],
  ["migrate create", "bannock migrate create needs <name>."],
])("bannock %s is a one-line error", async (line, text) => {
  const { exitCode, stdout, stderr } = await cli(line);
  expect([exitCode, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(text);
  expect(stderr).not.toContain("hunter2");
});

test("BANNOCK_DEBUG adds the stack", async () => {
  expect((await cli("migrat", { BANNOCK_DEBUG: "1" })).stderr).toContain("run-cli.ts");
});

test("colour follows the terminal and NO_COLOR", async () => {
  const inTerminal = async (env) => {
    let text = "";
    const ended = Promise.withResolvers();
    const child = Bun.spawn(command(["migrate", "create", "--help"]), {
      env: { TERM: "xterm", ...env },
      terminal: {
        data(_, bytes) {
          text += Buffer.from(bytes);
          if (text.includes("Examples")) ended.resolve();
        },
      },
    });
    await Promise.all([ended.promise, child.exited]);
    child.terminal.close();
    return text;
  };
  const isColoured = (text) => text !== Bun.stripANSI(text);
  expect(isColoured(await inTerminal({}))).toBe(true);
  expect(isColoured(await inTerminal({ NO_COLOR: "yes" }))).toBe(false);
  expect(isColoured((await cli("migrate --help", { TERM: "xterm" })).stdout)).toBe(false);
});
