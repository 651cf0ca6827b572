import { createHmac } from "node:crypto";
import type { CallType, WorkloadType } from "../http/workloads";
import { type ReaderType, SECRET } from "./data";
import { newestFirst, readers } from "./posts";

const PAGE_SIZE = 20;
const DAY_SECONDS = 86_400;

const encode = (part: object): string => Buffer.from(JSON.stringify(part)).toString("base64url");

function sign(reader: ReaderType, claims: object = {}, secret = SECRET): string {
  const iat = Math.floor(Date.now() / 1000);
  const payload = { ...reader, sub: String(reader.id), iat, exp: iat + DAY_SECONDS, ...claims };
  const signed = `${encode({ alg: "HS256", typ: "JWT" })}.${encode(payload)}`;
  return `${signed}.${createHmac("sha256", secret).update(signed).digest("base64url")}`;
}

function ask(token: string, limit = PAGE_SIZE): CallType {
  return { method: "GET", path: `/feed?limit=${limit}`, headers: { authorization: `Bearer ${token}` } };
}

/** Worked out with no database, so that no contestant is the judge. */
function listReadable({ id, org }: ReaderType): object[] {
  return newestFirst
    .values()
    .filter((post) => (post.org === org && post.state === "open") || post.author === id)
    .filter((post) => post.state !== "removed")
    .take(PAGE_SIZE)
    .map(({ note, ip, ...shown }) => shown)
    .toArray();
}

const first = readers[0] as ReaderType;

export const feed: WorkloadType = {
  calls: readers.map((reader) => ({ call: ask(sign(reader)), answer: { items: listReadable(reader) } })),
  refusals: [
    { call: { ...ask(""), headers: {} }, status: 401 },
    { call: ask(sign(first, {}, "another secret")), status: 401 },
    { call: ask(sign(first, { exp: 1 })), status: 401 },
    { call: ask(sign(first), 0), status: 422 },
    { call: ask(sign(first), 101), status: 422 },
  ],
};

let issued = 0;

/** Calls by the same readers in turn, each with a token that no server has seen. */
export function callWithNewTokens(count: number): CallType[] {
  return Array.from({ length: count }, (_, index) =>
    ask(sign(readers[index % readers.length] as ReaderType, { jti: String(issued++) })),
  );
}
