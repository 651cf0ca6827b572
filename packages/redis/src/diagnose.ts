// Bun reports a refused login, a full server, a bad certificate and a closed port alike, as "Connection closed".
// So after a failed connect we knock once more, over a bare socket, to hear what is wrong.

import { connect as connectPlainly, isIP, type Socket } from "node:net";
import { connect as connectSecurely } from "node:tls";
import { withDeadline } from "@bannock/common/deadline";

const DEADLINE_MS = 1000;
const DEFAULT_PORT = 6379;

function encodeCommand(words: readonly string[]): string {
  const parts = words.map((word) => `$${Buffer.byteLength(word)}\r\n${word}\r\n`);
  return `*${words.length}\r\n${parts.join("")}`;
}

/** The command that a client with this URL would start with. */
function chooseGreeting({ username, password }: URL): string[] {
  if (!username && !password) return ["PING"];
  return ["AUTH", decodeURIComponent(username) || "default", decodeURIComponent(password)];
}

function openSocket({ protocol, hostname, port, pathname }: URL): Socket {
  if (protocol === "redis+unix:") return connectPlainly(pathname);
  const address = { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || DEFAULT_PORT) };
  if (protocol === "redis:" || protocol === "valkey:") return connectPlainly(address);
  return connectSecurely({ ...address, servername: isIP(address.host) ? undefined : address.host });
}

function readComplaint(answer: string): Error | undefined {
  if (answer.startsWith("+")) return undefined;
  if (!answer.startsWith("-")) {
    return new Error("What answers at the Redis URL is not Redis. Check its port.");
  }
  const complaint = answer.slice(1).split("\r\n")[0] as string;
  const isAboutLogin = /^(WRONGPASS|NOAUTH)/.test(complaint);
  return new Error(isAboutLogin ? `${complaint} Check the user and password in the Redis URL.` : complaint);
}

/** Why the server at `url` cannot be used, or undefined if this attempt finds nothing wrong. */
export async function diagnose(url: string): Promise<Error | undefined> {
  let socket: Socket | undefined;
  const fault = new Promise<Error | undefined>((resolve) => {
    const address = new URL(url);
    const greeting = encodeCommand(chooseGreeting(address));
    socket = openSocket(address);
    socket.on("error", resolve);
    socket.once("data", (answer) => resolve(readComplaint(answer.toString())));
    socket.once("close", () => resolve(undefined));
    socket.write(greeting);
  });
  try {
    return await withDeadline(fault, DEADLINE_MS, () => undefined);
  } catch (error) {
    return error as Error;
  } finally {
    socket?.destroy();
  }
}
