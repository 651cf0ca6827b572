import { tokenOf, VARY } from "../scenario/data";

export type CallType = { method: string; path: string; headers: Record<string, string>; body?: string };

export type WorkloadType = {
  /** The load generator sends these in a circle. */
  calls: { call: CallType; answer: unknown; headers?: Record<string, string> }[];
  /** Calls that every server but the bare one must refuse, to show that it does the checks. */
  refusals: { call: CallType; status: number }[];
};

const article = {
  title: "Baking bannock",
  body: "Flour, water, salt.",
  tags: ["bread", "oats", "fire"],
  published: true,
};

const get = (path: string): CallType => ({ method: "GET", path, headers: {} });

function send(method: string, path: string, body: unknown, headers: Record<string, string> = {}): CallType {
  return {
    method,
    path,
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  };
}

const readers = [
  { code: "en", accept: "en-US,en;q=0.9", message: "Saved with 3 tags" },
  { code: "fr", accept: "fr-FR,fr;q=0.9,en;q=0.8", message: "Enregistré avec 3 étiquettes" },
  { code: "ru", accept: "ru-RU,ru;q=0.9,en;q=0.8", message: "Сохранено: 3 метки" },
];

const asUser = (id: number): Record<string, string> => ({ authorization: tokenOf(id) });

export const workloads = {
  ping: { calls: [{ call: get("/ping"), answer: { pong: true } }], refusals: [] },
  query: {
    calls: [{ call: get("/users/42?page=2&sort=top"), answer: { id: 42, page: 2, sort: "top" } }],
    refusals: [
      { call: get("/users/42?page=0&sort=top"), status: 422 },
      { call: get("/users/42?page=2&sort=old"), status: 422 },
    ],
  },
  body: {
    calls: [{ call: send("POST", "/echo", article), answer: article }],
    refusals: [{ call: send("POST", "/echo", { ...article, tags: [1] }), status: 422 }],
  },
  guarded: {
    calls: Array.from({ length: 333 }, (_, group) => group * readers.length + 1).flatMap((firstId) =>
      readers.map(({ code, accept, message }, index) => {
        const id = firstId + index;
        const call = send("PUT", `/articles/${id}`, article, { ...asUser(id), "accept-language": accept });
        return { call, answer: { id, message }, headers: { "content-language": code, vary: VARY } };
      }),
    ),
    refusals: [
      { call: send("PUT", "/articles/1", article), status: 401 },
      { call: send("PUT", "/articles/1", article, asUser(2)), status: 403 },
      { call: send("PUT", "/articles/1000", article, asUser(1000)), status: 403 },
      { call: send("PUT", "/articles/1", { ...article, title: "" }, asUser(1)), status: 422 },
    ],
  },
} satisfies Record<string, WorkloadType>;
