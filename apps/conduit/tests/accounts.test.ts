import { expect, test } from "bun:test";
import { connect } from "bannock/database";
import { PASSWORD, refusal, unique } from "./support/api";
import { onEachDatabase } from "./support/databases";

const newUser = (fields = {}) => ({
  user: { username: unique("user"), email: `${unique("mail")}@example.com`, password: PASSWORD, ...fields },
});

onEachDatabase("accounts", (app) => {
  test("signing up, signing in and asking give exactly the user's keys", async () => {
    const { user } = newUser({ role: "ROLE_MODERATOR", id: 1 });
    const body = {
      user: { email: user.email, username: user.username, bio: null, image: null, token: expect.any(String) },
    };
    expect(await app.guest.post("/users", { user })).toEqual({ status: 201, body });
    const signedIn = await app.guest.post("/users/login", {
      user: { email: user.email.toUpperCase(), password: PASSWORD },
    });
    const { token } = signedIn.body.user;
    expect(signedIn).toEqual({ status: 200, body });
    expect(await app.withToken(token).get("/user")).toEqual({ status: 200, body });

    await using sql = connect(app.databaseUrl);
    const [row] = await sql`select role, password_hash from users where username = ${user.username}`;
    expect(row).toEqual({ role: "ROLE_USER", password_hash: expect.stringMatching(/^\$argon2id\$/) });
  });

  test("a blank or missing field is named", async () => {
    for (const value of ["", "   ", undefined]) {
      for (const field of ["username", "email", "password"]) {
        const blank = refusal(422, field, "can't be blank");
        expect(await app.guest.post("/users", newUser({ [field]: value }))).toEqual(blank);
        if (field !== "username") {
          expect(await app.guest.post("/users/login", newUser({ [field]: value }))).toEqual(blank);
        }
      }
    }
    expect(await app.guest.post("/users", {})).toEqual(refusal(422, "user", "can't be blank"));
    const { body } = await app.guest.post("/users", { user: { email: "nobody" } });
    expect(body.errors).toEqual({
      username: ["can't be blank"],
      email: ["is invalid"],
      password: ["can't be blank"],
    });
  });

  test("a wrong value is invalid", async () => {
    const wrong = {
      username: [7, "..", " padded", "line\nbreak", "nul\0", "x".repeat(65)],
      email: [["a@example.com"], "no-at-sign", `${"x".repeat(250)}@example.com`],
      password: [12345678, "short7c", "x".repeat(1025)],
    };
    for (const [field, values] of Object.entries(wrong)) {
      for (const value of values) {
        expect(await app.guest.post("/users", newUser({ [field]: value }))).toEqual(
          refusal(422, field, "is invalid"),
        );
      }
    }
  });

  test("a name or an email is taken once, even by simultaneous requests", async () => {
    const [first, second] = [await app.signUp(), await app.signUp()];
    for (const [field, value] of Object.entries({
      username: first.username,
      email: first.email.toUpperCase(),
    })) {
      const taken = refusal(409, field, "has already been taken");
      expect(await app.guest.post("/users", newUser({ [field]: value }))).toEqual(taken);
      expect(await second.put("/user", { user: { [field]: value } })).toEqual(taken);
    }
    const username = unique("wanted");
    const answers = await Promise.all(
      [1, 2, 3, 4].map(() => app.guest.post("/users", newUser({ username }))),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
  });

  test("wrong credentials get one answer, and a sample account has no password", async () => {
    const { email } = await app.signUp();
    for (const user of [
      { email, password: "wrong" },
      { email: "nobody@example.com", password: PASSWORD },
      { email: "sample-heron@conduit.invalid", password: PASSWORD },
    ]) {
      expect(await app.guest.post("/users/login", { user })).toEqual(refusal(401, "credentials", "invalid"));
    }
  });

  test("a sign-in with a malformed email is invalid input", async () => {
    const answer = await app.guest.post("/users/login", { user: { email: "x@", password: PASSWORD } });
    expect(answer).toEqual(refusal(422, "email", "is invalid"));
  });

  test("without a good token, each guarded route is a 401 before it is a 404 or a 422", async () => {
    const routes = {
      get: ["/user", "/articles/feed", "/drafts", "/drafts/none"],
      put: ["/user", "/articles/none"],
      post: [
        "/profiles/none/follow",
        "/articles",
        "/articles/none/favorite",
        "/articles/none/comments",
        "/drafts",
        "/drafts/none/publish",
      ],
      delete: [
        "/profiles/none/follow",
        "/articles/none",
        "/articles/none/favorite",
        "/articles/none/comments/1",
      ],
    };
    for (const caller of [app.guest, app.withToken("not.a.token")]) {
      for (const [method, paths] of Object.entries(routes)) {
        for (const path of paths) {
          expect(await caller[method](path)).toEqual(refusal(401, "token", "is missing"));
        }
      }
    }
  });

  test("an update changes only what it sends, and an empty bio or image is null", async () => {
    const me = await app.signUp();
    const update = async (user) => (await me.put("/user", { user })).body.user;
    const filled = { bio: "Writes", image: "https://example.com/me.png" };
    for (const empty of ["", null]) {
      expect(await update(filled)).toMatchObject({ ...filled, username: me.username, email: me.email });
      expect(await update({ bio: empty })).toMatchObject({ ...filled, bio: null });
      expect(await update({ image: empty })).toMatchObject({ bio: null, image: null });
    }
    expect(await update({ email: me.email })).toMatchObject({ email: me.email });
    expect(await update({ role: "ROLE_MODERATOR" })).toMatchObject({ username: me.username });
    const username = unique("Renée O'Hara/?");
    const { token } = await update({ username });
    expect((await app.withToken(token).get("/user")).body.user.username).toBe(username);
    expect((await me.get(`/profiles/${encodeURIComponent(username)}`)).status).toBe(200);
  });

  test("an update refuses a blank or null name, email or password", async () => {
    const me = await app.signUp();
    for (const field of ["username", "email", "password"]) {
      expect(await me.put("/user", { user: { [field]: "" } })).toEqual(refusal(422, field, "can't be blank"));
      expect(await me.put("/user", { user: { [field]: null } })).toEqual(refusal(422, field, "is invalid"));
    }
    expect(await me.put("/user", { user: { password: "short7c" } })).toEqual(
      refusal(422, "password", "is invalid"),
    );
  });

  test("a new password replaces the old one, and counts to its last character", async () => {
    const me = await app.signUp();
    const signIn = async (password) =>
      (await app.guest.post("/users/login", { user: { email: me.email, password } })).status;
    const long = "é".repeat(200);
    for (const password of ["8 chars!", `${long}a`]) {
      expect((await me.put("/user", { user: { password } })).status).toBe(200);
      expect(await signIn(password)).toBe(200);
    }
    expect([await signIn(PASSWORD), await signIn(`${long}b`)]).toEqual([401, 401]);
  });

  test("following shows only to the follower, and can be repeated", async () => {
    const [me, star] = [await app.signUp(), await app.signUp()];
    const path = `/profiles/${star.username}`;
    const profile = (following) => ({
      status: 200,
      body: { profile: { username: star.username, bio: null, image: null, following } },
    });
    expect(await me.get(path)).toEqual(profile(false));
    expect(await Promise.all([me.post(`${path}/follow`), me.post(`${path}/follow`)])).toEqual([
      profile(true),
      profile(true),
    ]);
    expect(await me.get(path)).toEqual(profile(true));
    expect(await app.guest.get(path)).toEqual(profile(false));
    expect(await me.delete(`${path}/follow`)).toEqual(profile(false));
    expect(await me.delete(`${path}/follow`)).toEqual(profile(false));
    expect(await me.get(path)).toEqual(profile(false));
  });

  test("an unknown profile is not found", async () => {
    const me = await app.signUp();
    const answers = await Promise.all([
      me.get("/profiles/none"),
      me.post("/profiles/none/follow"),
      me.delete("/profiles/none/follow"),
    ]);
    expect(answers).toEqual(Array(3).fill(refusal(404, "profile", "not found")));
  });
});
