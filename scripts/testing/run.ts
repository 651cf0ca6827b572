export type RunResult = { exitCode: number; stdout: string; stderr: string; output: string };

/** Runs a command to its end and gives what it printed. */
export async function run(
  command: string[],
  options: { cwd?: string; env?: Record<string, string | undefined> } = {},
): Promise<RunResult> {
  const child = Bun.spawn(command, {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    stdin: "ignore",
    stdout: "pipe",
    stderr: "pipe",
  });
  const [stdout, stderr, exitCode] = await Promise.all([
    new Response(child.stdout).text(),
    new Response(child.stderr).text(),
    child.exited,
  ]);
  return { exitCode, stdout, stderr, output: stdout + stderr };
}

/** Polls until `probe` gives something truthy. The deadline only turns a hang into a failure. */
export async function eventually<Value>(
  probe: () => Value | Promise<Value>,
  what: string = probe.toString(),
): Promise<NonNullable<Value>> {
  const deadline = Date.now() + 60_000;
  while (Date.now() < deadline) {
    const value = await probe();
    if (value) return value;
    await Bun.sleep(20);
  }
  throw new Error(`Gave up waiting for ${what}`);
}

export function freePort(): number {
  const listener = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const { port } = listener;
  listener.stop(true);
  return port;
}
