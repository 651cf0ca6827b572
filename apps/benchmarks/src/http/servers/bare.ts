import { announce } from "../../harness/child";
import { otherPaths, securityHeaders, VARY } from "../../scenario/data";

// The limit: the same input and output, with no checks.

const plain = { headers: new Headers(securityHeaders) };

function language(
  code: string,
  phrase: (count: number) => string,
): [string, { phrase: typeof phrase; headers: Headers }] {
  return [
    code,
    { phrase, headers: new Headers({ ...securityHeaders, "content-language": code, vary: VARY }) },
  ];
}

const languages = new Map([
  language("en", (count) => `Saved with ${count} tags`),
  language("fr", (count) => `Enregistré avec ${count} étiquettes`),
  language("ru", (count) => `Сохранено: ${count} метки`),
]);

const server = Bun.serve({
  port: 0,
  hostname: "127.0.0.1",
  routes: {
    ...Object.fromEntries(otherPaths.map((path) => [path, { GET: () => Response.json({ path }, plain) }])),
    "/ping": { GET: () => Response.json({ pong: true }, plain) },
    "/users/:id": {
      GET({ params, url }) {
        const query = new URLSearchParams(url.slice(url.indexOf("?")));
        return Response.json(
          { id: Number(params.id), page: Number(query.get("page")), sort: query.get("sort") },
          plain,
        );
      },
    },
    "/echo": { POST: async (request) => Response.json(await request.json(), plain) },
    "/articles/:id": {
      async PUT(request) {
        const chosen = languages.get(request.headers.get("accept-language")?.slice(0, 2) ?? "");
        const id = Number(request.params.id);
        const { tags } = await request.json();
        return Response.json({ id, message: chosen?.phrase(tags.length) }, { headers: chosen?.headers });
      },
    },
  },
});
announce(server.port);
