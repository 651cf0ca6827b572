import { Elysia } from "elysia";
import { jwtVerify } from "jose";
import { announce } from "../../harness/child";
import { securityHeaders } from "../../scenario/data";
import { openFeed } from "../by-hand";
import { type ReaderType, SECRET } from "../data";
import { readToken, schemas } from "../with-elysia";

const hmac = { name: "HMAC", hash: "SHA-256" };
const key = await crypto.subtle.importKey("raw", Buffer.from(SECRET), hmac, false, ["verify"]);
const readFeed = openFeed("*", "plain");

new Elysia()
  .headers(securityHeaders)
  .get(
    "/feed",
    async ({ request, query, status }) => {
      const verified = await jwtVerify<ReaderType>(readToken(request), key).catch(() => undefined);
      if (!verified) return status(401, "Unauthorized");
      return { items: await readFeed(verified.payload, query.limit) };
    },
    schemas,
  )
  .listen({ port: 0, hostname: "127.0.0.1" }, (server) => announce(server.port));
