import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { available } from "../../../scripts/testing/services.js";
import { openBrowser } from "./fixtures/browser.js";

// The functions given to `inPage` run in the browser, among the globals of fixtures/page.js.
describe.skipIf(!available("chromium"))("generated hooks", () => {
  let browser = null;
  beforeAll(async () => {
    browser = await openBrowser();
  }, 120_000);
  afterAll(() => browser.close());
  const inPage = (steps, argument) => browser.inPage(steps, argument);

  describe("queries", () => {
    test("an id of 0 fetches, and the hook gives the data itself", async () => {
      const result = await inPage(async () => {
        const user = renderHook(() => hooks.useApiUsersShow({ params: { id: 0 } }));
        const data = await until(() => user.current?.data);
        return [data, user.queryClient.getQueriesData({ queryKey: ["api", "users"] }).map(([key]) => key)];
      });
      expect(result).toEqual([
        { id: 0, name: "Zero", joined: "1970-01-01T00:00:00.000Z" },
        [["api", "users", "show", { params: { id: 0 } }]],
      ]);
    });

    test("skipToken fetches nothing and shows nobody else's data, until there is an input", async () => {
      const result = await inPage(async () => {
        const both = renderHook(
          (input) => [
            hooks.useApiUsersList(),
            hooks.useApiUsersList(input),
            hooks.useApiUsersListInfinite(query.skipToken),
          ],
          { props: query.skipToken },
        );
        await until(() => both.current?.[0].data);
        const skipped = both.current.slice(1).map(({ data, fetchStatus }) => [data, fetchStatus]);
        both.rerender({ queries: { limit: 1 } });
        return [skipped, (await until(() => both.current[1].data)).users.length];
      });
      expect(result).toEqual([
        [
          [undefined, "idle"],
          [undefined, "idle"],
        ],
        1,
      ]);
    });

    test("unmounting aborts the request", async () => {
      const aborted = await inPage(async () => {
        const list = renderHook(() => hooks.useApiUsersList(), { fetch: () => new Promise(() => {}) });
        const { signal } = await until(() => list.requests.find((request) => !request.signal.aborted));
        list.unmount();
        return signal.aborted;
      });
      expect(aborted).toBe(true);
    });

    test.each([
      ["a 403 is not retried", "forbidden", undefined, [403, "E_FORBIDDEN", 1]],
      ["a 403 is not retried, whatever the default", "forbidden", 5, [403, "E_FORBIDDEN", 1]],
      ["a proxy's HTML 502 is retried", "proxy", undefined, [502, "E_HTTP_502", 4]],
      ["a 502 follows the query client's default", "proxy", false, [502, "E_HTTP_502", 1]],
      ["a network failure has status 0", "offline", 1, [0, "E_NETWORK", 2]],
    ])("%s", async (_, answer, retry, expected) => {
      const result = await inPage(
        async ({ answer, retry }) => {
          const fetch = {
            proxy: () =>
              new Response("<h1>Bad Gateway</h1>", { status: 502, headers: { "content-type": "text/html" } }),
            offline: () => Promise.reject(new TypeError("Failed to fetch")),
          }[answer];
          const stats = renderHook(() => hooks.useApiAdminStats(), { fetch, queries: { retry } });
          const error = await until(() => stats.current?.error);
          return [error instanceof bannock.ApiError, error.status, error.code, stats.current.failureCount];
        },
        { answer, retry },
      );
      expect(result).toEqual([true, ...expected]);
    });

    test("options serve prefetching and suspense, under the hook's own key", async () => {
      const result = await inPage(async () => {
        const input = { params: { id: 1 } };
        const user = renderHook(() =>
          query.useSuspenseQuery(hooks.apiUsersShowOptions(bannock.useFetcher(), input)),
        );
        const { name } = await until(() => user.current?.data);
        const cache = new query.QueryClient();
        await cache.prefetchQuery(hooks.apiUsersShowOptions("/", input));
        const firstRenders = [];
        const Name = () => void firstRenders.push(hooks.useApiUsersShow(input).data?.name);
        render(h(query.QueryClientProvider, { client: cache }, h(bannock.ApiProvider, null, h(Name))));
        await until(() => firstRenders.length);
        return [name, firstRenders[0]];
      });
      expect(result).toEqual(["Ada", "Ada"]);
    });

    test("a hook needs a provider, unless it was generated with a base URL", async () => {
      const result = await inPage(async () => {
        const Name = ({ from }) => from.useApiUsersShow({ params: { id: 1 } }).data?.name;
        const under = (from) =>
          render(h(query.QueryClientProvider, { client: new query.QueryClient() }, h(Name, { from })));
        const [lost, based] = [under(hooks), under(alone)];
        const bare = render(h(bannock.ApiProvider, null, h(Name, { from: hooks })));
        return [
          await until(() => lost.errors[0]),
          await until(() => based.container.textContent),
          await until(() => bare.container.textContent),
        ];
      });
      expect(result).toEqual([expect.stringContaining("<ApiProvider>"), "Ada", "Ada"]);
    });
  });

  describe("mutations", () => {
    test("refresh the lists that they invalidate and nothing else, beside the caller's onSuccess", async () => {
      const result = await inPage(async () => {
        let created = "";
        const all = renderHook(() => [
          hooks.useApiUsersCreate({
            onSuccess: (user) => {
              created = user.name;
            },
          }),
          hooks.useApiUsersList({ queries: { limit: 9 } }),
          hooks.useApiUsersListInfinite(),
          hooks.useApiUsersListCount(),
        ]);
        await until(() => all.current?.slice(1).every(({ data }) => data));
        all.requests.length = 0;
        await all.current[0].mutateAsync({ payload: { name: "Alan" } });
        await until(
          () => all.current[1].data.users.length === 6 && all.current[2].data.pages[0].users.length === 6,
        );
        return [created, all.requests.map(({ line }) => line)];
      });
      expect(result).toEqual(["Alan", ["POST /users", "GET /users?limit=9", "GET /users"]]);
    });

    test("refresh a list whose first answer was still on its way", async () => {
      const total = await inPage(async () => {
        let [isHeld, release, held] = [true, undefined, 0];
        const released = new Promise((resolve) => {
          release = resolve;
        });
        const slow = async (url, { method, ...init }) => {
          const holds = isHeld && method === "GET";
          const response = await fetch(url, { method, ...init });
          if (holds && ++held) await released;
          return response;
        };
        const both = renderHook(() => [hooks.useApiUsersCreate(), hooks.useApiUsersList()], { fetch: slow });
        await until(() => held);
        isHeld = false;
        await both.current[0].mutateAsync({ payload: { name: "Alan" } });
        release();
        return (await until(() => both.current[1].data)).meta.total;
      });
      expect(total).toBe(6);
    });

    test("fail with the route's code, and may take no input and give no data", async () => {
      const result = await inPage(async () => {
        const both = renderHook(() => [hooks.useApiUsersCreate(), hooks.useApiSessionEnd()]);
        await until(() => both.current);
        both.current[0].mutate({ payload: { name: "Ada" } });
        const { status, code } = await until(() => both.current[0].error);
        return [status, code, await both.current[1].mutateAsync()];
      });
      expect(result).toEqual([409, "E_TAKEN", null]);
    });
  });

  describe("infinite queries", () => {
    test.each([
      ["an offset", "useApiUsersListInfinite", { queries: { limit: 2 } }, [null, 2, 4]],
      [
        "an offset that starts further on",
        "useApiUsersListInfinite",
        { queries: { limit: 2, offset: 1 } },
        [1, 3],
      ],
      ["a cursor, of 0 too", "useApiNumbersListInfinite", undefined, [null, 3, 1, 0]],
    ])("page to the end by %s", async (_, name, input, expected) => {
      const used = await inPage(
        async ({ name, input }) => {
          const list = renderHook(() => hooks[name](input));
          await until(() => list.current?.data);
          let last = list.current;
          while (last.hasNextPage) last = await list.current.fetchNextPage();
          return last.data.pageParams;
        },
        { name, input },
      );
      expect(used).toEqual(expected);
    });

    test("and plain ones with the same input are two cache entries", async () => {
      const result = await inPage(async () => {
        const input = { queries: { limit: 2 } };
        const both = renderHook(() => [hooks.useApiUsersList(input), hooks.useApiUsersListInfinite(input)]);
        await until(() => both.current?.every(({ data }) => data));
        return [
          both.queryClient.getQueryCache().getAll().length,
          ...both.current.map(({ data }) => Object.keys(data).sort()),
        ];
      });
      expect(result).toEqual([2, ["meta", "users"], ["pageParams", "pages"]]);
    });
  });

  test("a stream's hook gives each event once, then its end or its error", async () => {
    const result = await inPage(async () => {
      const seen = [];
      const onEvent = ({ percent }, { event }) => seen.push(`${event} ${percent}`);
      const job = renderHook((id) =>
        hooks.useApiJobsWatch(id ? { params: { id } } : query.skipToken, { onEvent }),
      );
      const { status } = await until(() => job.current);
      job.rerender(1);
      await until(() => job.current.status === "closed");
      const last = job.current.data;
      job.rerender(404);
      return [status, seen, last, (await until(() => job.current.error)).status, job.current.data];
    });
    expect(result).toEqual(["idle", ["progress 50", "progress 100"], { percent: 100 }, 404, undefined]);
  });

  describe("sockets", () => {
    test("open one connection in StrictMode, with members, requests and the newest callback", async () => {
      const result = await inPage(async () => {
        const links = [];
        globalThis.WebSocket = class extends WebSocket {
          constructor(...values) {
            super(...values);
            links.push(this);
          }
        };
        const events = [];
        const useRoom = ({ roomId, label }) =>
          hooks.useApiRoomsChat(
            { roomId },
            { onEvent: ({ from, text }) => events.push(`${label} ${from} ${text}`) },
          );
        const ada = renderHook(useRoom, { props: { roomId: 1, label: "old" } });
        const grace = renderHook(() => hooks.useApiRoomsChat({ roomId: 1 }), { token: "grace" });
        const ids = () =>
          ada.current.members
            .map(({ id }) => id)
            .sort()
            .join();
        await until(() => ada.current?.status === "open" && ids() === "ada,grace");

        const before = ada.current;
        ada.rerender({ roomId: 1, label: "new" });
        await until(() => ada.current !== before);
        const reply = await grace.current.request({ text: "Hi" });
        const refusal = await grace.current.request({ text: "" }).catch(({ code }) => code);
        grace.current.send({ text: "Bye" });
        await until(() => events.length === 2);
        const opened = links.length;

        ada.rerender({ roomId: 2 });
        await until(
          () => ada.current.status === "open" && ids() === "ada" && grace.current.members.length === 1,
        );
        ada.unmount();
        grace.unmount();
        await until(() => links.every((link) => link.readyState === WebSocket.CLOSED));
        return { reply, refusal, events, opened, stable: before.request === ada.current.request };
      });
      expect(result).toEqual({
        reply: { sent: true },
        refusal: "E_VALIDATION",
        events: ["new grace Hi", "new grace Bye"],
        opened: 2,
        stable: true,
      });
    });

    test("wait for skipToken, show a refusal, and connect again with a new token", async () => {
      const result = await inPage(async () => {
        const room = renderHook((given) =>
          hooks.useApiRoomsChat(given ? { roomId: 1 } : query.skipToken, given),
        );
        const { status, request } = await until(() => room.current);
        const early = await request({ text: "Hi" }).catch(({ code }) => code);
        room.rerender({ token: null });
        await until(() => room.current.status === "closed");
        const refused = room.current.error.status;
        room.rerender({ token: "edsger" });
        return [status, early, refused, (await until(() => room.current.members[0])).id, room.current.error];
      });
      expect(result).toEqual(["idle", "E_SOCKET_CLOSED", 401, "edsger", undefined]);
    });
  });

  test("useTranslation follows the language", async () => {
    const result = await inPage(async () => {
      const sources = { en: { hi: "Hi {{ name }}" }, ar: async () => ({ hi: "أهلا {{ name }}" }) };
      const translator = translation.createTranslator({ defaultLocale: "en", sources });
      function Greeting({ given }) {
        const { t, locale, direction, setLocale } = bannock.useTranslation(given);
        return h(
          "button",
          { onClick: () => setLocale("ar") },
          `${t("hi", { name: "Ada" })} ${locale} ${direction}`,
        );
      }
      const provided = render(h(bannock.TranslationProvider, { translator }, h(Greeting))).container;
      const direct = render(h(Greeting, { given: translator })).container;
      const first = await until(() => provided.textContent);
      provided.firstChild.click();
      await until(() => provided.textContent !== first && direct.textContent === provided.textContent);
      return [first, provided.textContent];
    });
    expect(result).toEqual(["Hi Ada en ltr", "أهلا Ada ar rtl"]);
  });
});
