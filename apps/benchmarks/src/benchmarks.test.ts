import { expect, test } from "bun:test";
import { startServer } from "./harness/server";
import { checkAnswers } from "./http/check-answers";
import { workloads } from "./http/workloads";
import { Crowd, contestants as socketContestants } from "./sockets/crowd";
import { contestantsOf } from "./suites/http";
import { measureSizes } from "./suites/sizes";

test.each(await measureSizes())("$what is at most $atMost kB in a browser", ({ measured, atMost }) => {
  expect(measured).toBeWithin(0.5, atMost);
});

test.each(contestantsOf("ping"))(
  "%s gives every workload's answers, and the check notices a wrong one",
  async (name) => {
    await using server = await startServer(`src/http/servers/${name}.ts`);
    for (const [title, workload] of Object.entries(workloads)) {
      if (contestantsOf(title).includes(name)) await checkAnswers(name, server.origin, workload);
    }
    const wrong = { calls: [{ ...workloads.ping.calls[0], answer: { pong: false } }], refusals: [] };
    await expect(checkAnswers(name, server.origin, wrong)).rejects.toThrow("pong");
  },
);

test.each(socketContestants)("%s delivers each message to every member", async (name) => {
  await using server = await startServer(`src/sockets/servers/${name}.ts`);
  using crowd = new Crowd(name, server.origin);
  await crowd.join(5);
  expect(await crowd.publish(3)).toBe(15);
});
