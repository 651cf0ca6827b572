import { announce } from "../../harness/child";
import { securityHeaders } from "../../scenario/data";
import { openFeed } from "../by-hand";

// The limit: the same input and output, with no checks. It believes the token, and selects only what it sends.

const plain = { headers: new Headers(securityHeaders) };
const readFeed = openFeed("id, org, author, state, title, likes", "tuned");

const server = Bun.serve({
  port: 0,
  hostname: "127.0.0.1",
  routes: {
    "/feed": {
      async GET({ headers, url }) {
        const claims = headers.get("authorization")?.split(".")[1] ?? "";
        const reader = JSON.parse(Buffer.from(claims, "base64url").toString());
        const limit = Number(url.slice(url.indexOf("=") + 1));
        return Response.json({ items: await readFeed(reader, limit) }, plain);
      },
    },
  },
});
announce(server.port);
