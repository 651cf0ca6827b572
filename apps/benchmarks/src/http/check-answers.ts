import { deepStrictEqual } from "node:assert";
import { securityHeaders } from "../scenario/data";
import type { WorkloadType } from "./workloads";

/** Each server's runtime decides these for itself. */
const transportHeaders = /^(date|content-length|content-type|connection|keep-alive)$/;

/** Throws unless the server gives exactly the expected body and headers, and refuses what it should. */
export async function checkAnswers(
  name: string,
  origin: string,
  { calls, refusals }: WorkloadType,
): Promise<void> {
  for (const { call, answer, headers } of calls) {
    const response = await fetch(origin + call.path, call);
    const sent = Object.fromEntries(
      [...response.headers].filter(([header]) => !transportHeaders.test(header)),
    );
    deepStrictEqual(
      { name, path: call.path, status: response.status, headers: sent, body: await response.json() },
      { name, path: call.path, status: 200, headers: { ...securityHeaders, ...headers }, body: answer },
    );
  }
  for (const { call, status } of name === "bare" ? [] : refusals) {
    deepStrictEqual(
      { name, call, status: (await fetch(origin + call.path, call)).status },
      { name, call, status },
    );
  }
}
