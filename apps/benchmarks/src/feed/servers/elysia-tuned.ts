import { timingSafeEqual } from "node:crypto";
import { Elysia } from "elysia";
import { announce } from "../../harness/child";
import { securityHeaders } from "../../scenario/data";
import { openFeed } from "../by-hand";
import { type ReaderType, SECRET } from "../data";
import { readToken, schemas } from "../with-elysia";

// Elysia, with what Bannock does for speed done by hand: a synchronous token check that remembers what has
// passed, a statement that is compiled once, and queries that go out together.

const MOST_REMEMBERED = 5000;
const remembered = new Map<string, string>();

function openToken(token: string): string | undefined {
  const [header, body = "", signature = ""] = token.split(".");
  const expected = new Bun.CryptoHasher("sha256", SECRET).update(`${header}.${body}`).digest();
  const given = Buffer.from(signature, "base64url");
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined;
  const text = Buffer.from(body, "base64url").toString();
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  remembered.set(token, text);
  return text;
}

function verify(token: string): ReaderType | undefined {
  const text = remembered.get(token) ?? openToken(token);
  if (!text) return undefined;
  const claims = JSON.parse(text);
  return Date.now() / 1000 < claims.exp ? claims : undefined;
}

const readFeed = openFeed("*", "tuned");

new Elysia()
  .headers(securityHeaders)
  .get(
    "/feed",
    async ({ request, query, status }) => {
      const reader = verify(readToken(request));
      if (!reader) return status(401, "Unauthorized");
      return { items: await readFeed(reader, query.limit) };
    },
    schemas,
  )
  .listen({ port: 0, hostname: "127.0.0.1" }, (server) => announce(server.port));
