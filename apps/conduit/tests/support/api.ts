import { expect } from "bun:test";

export const PASSWORD = "correct horse";

export function unique(prefix: string) {
  return `${prefix}-${crypto.randomUUID().slice(0, 8)}`;
}

export function content(fields = {}) {
  return { title: unique("Title"), description: "About it", body: "All of it", ...fields };
}

/** What a refusal in RealWorld's format equals. */
export function refusal(status: number, field: string, message: string) {
  return { status, body: { errors: { [field]: [message] } } };
}

/** Plain `fetch`, as RealWorld's own suites use: nothing of the kit stands between a test and the wire. */
export function callerAt(url: string, headers: Record<string, string> = {}) {
  const sender = (method: string) => async (path: string, json?: unknown) => {
    const response = await fetch(`${url}/api${path}`, {
      method,
      headers: { "content-type": "application/json", ...headers },
      body: json === undefined ? undefined : JSON.stringify(json),
    });
    const text = await response.text();
    return { status: response.status, body: text ? JSON.parse(text) : null };
  };
  return { get: sender("GET"), post: sender("POST"), put: sender("PUT"), delete: sender("DELETE") };
}

export function apiAt(url: string) {
  const guest = callerAt(url);
  const withToken = (token: string) => callerAt(url, { authorization: `Token ${token}` });

  async function signUp(username = unique("user")) {
    const email = `${unique("mail")}@example.com`;
    const { status, body } = await guest.post("/users", { user: { username, email, password: PASSWORD } });
    expect(status).toBe(201);
    const token: string = body.user.token;
    const caller = withToken(token);

    async function create(path: string, json: object) {
      const created = await caller.post(path, json);
      expect(created.status).toBe(201);
      return created.body.article ?? created.body.comment;
    }
    return {
      ...caller,
      username,
      email,
      token,
      write: (fields = {}) => create("/articles", { article: content(fields) }),
      draft: (fields = {}) => create("/drafts", { article: content(fields) }),
      comment: (slug: string, text = "Well said") =>
        create(`/articles/${slug}/comments`, { comment: { body: text } }),
    };
  }
  return { url, guest, withToken, signUp };
}

export type ApiType = ReturnType<typeof apiAt>;
