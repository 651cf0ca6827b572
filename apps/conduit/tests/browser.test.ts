import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import type { Browser, Page } from "playwright-core";
import { eventually } from "../../../scripts/testing/run";
import { available, launchBrowser } from "../../../scripts/testing/services";
import { PASSWORD } from "./support/api";
import { type ConduitType, startConduit } from "./support/conduit";

const MARKUP = `<img src=x onerror="document.title='run'"><b>bold</b><script>alert(1)</script>`;

const button = (page: Page, name: string | RegExp) => page.getByRole("button", { name, exact: true });
const link = (page: Page, name: string) => page.getByRole("link", { name, exact: true }).first();
const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
const see = (page: Page, text: string) => page.getByText(text, { exact: true }).first().waitFor();

/** What a screen reader would read out with the field that has the focus. */
const focusedField = (page: Page) =>
  page.evaluate(() => {
    const input = document.activeElement;
    return [input.name, document.getElementById(input.getAttribute("aria-describedby")).textContent];
  });

describe.skipIf(!available("chromium"))("in Chromium", () => {
  let app: ConduitType;
  let browser: Browser;
  beforeAll(async () => {
    [app, browser] = await Promise.all([startConduit(), launchBrowser()]);
  }, 120_000);
  afterAll(() => Promise.all([browser?.close(), app?.stop()]));

  /** A browser of its own. `complaints` gathers console errors, exceptions and requests to other hosts. */
  async function visit(path: string, { token = "", ...options } = {}) {
    const localStorage = token ? [{ name: "conduit.token", value: token }] : [];
    const storageState = { cookies: [], origins: [{ origin: app.url, localStorage }] };
    const page = await browser.newPage({ locale: "en-US", storageState, ...options });
    page.setDefaultTimeout(60_000);
    const complaints: string[] = [];
    page.on(
      "console",
      (message) => ["error", "warning"].includes(message.type()) && complaints.push(message.text()),
    );
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on(
      "request",
      (request) =>
        /^http/.test(request.url()) && !request.url().startsWith(app.url) && complaints.push(request.url()),
    );
    await page.goto(app.url + path);
    return { page, complaints, [Symbol.asyncDispose]: () => page.close() };
  }

  test("a guest's home page and an author's drafts follow what is published and deleted elsewhere", async () => {
    const author = await app.signUp();
    await using guest = await visit("/");
    await using own = await visit("/drafts", { token: author.token });
    const draft = await author.draft({ title: "Hot off the press" });
    await see(own.page, draft.title);
    const { body } = await author.post(`/drafts/${draft.slug}/publish`);
    await see(guest.page, draft.title);
    await own.page.getByText(draft.title).waitFor({ state: "detached" });
    await author.delete(`/articles/${body.article.slug}`);
    await guest.page.getByText(draft.title).waitFor({ state: "detached" });
    expect([guest.complaints, own.complaints]).toEqual([[], []]);
  }, 120_000);

  test("a newcomer signs up, writes, reads and talks with a second reader", async () => {
    const regular = await app.signUp("regular");
    for (let number = 1; number <= 40; number++) await regular.write({ title: `Letter ${number}` });
    await using first = await visit("/");
    const { page } = first;

    await link(page, "Sign up").click();
    await field(page, "Username").fill("newcomer");
    await field(page, "Email").fill("newcomer@example.com");
    await field(page, "Password").fill("short");
    await page.keyboard.press("Enter");
    await see(page, "Password is invalid.");
    expect(await focusedField(page)).toEqual(["password", "Password is invalid.At least 8 characters."]);
    await field(page, "Password").fill(PASSWORD);
    await page.keyboard.press("Enter");

    await link(page, "Write").click();
    await field(page, "Title").fill("A <i>first</i> try");
    await field(page, "Summary").fill(MARKUP);
    await field(page, "Text").fill(MARKUP);
    await field(page, "Tags").fill("<u>tag</u>, beginnings");
    await button(page, "Save draft").click();
    await see(page, "Draft");
    expect((await app.guest.get("/articles?author=newcomer")).body.articlesCount).toBe(0);
    await link(page, "Drafts").click();
    await link(page, "A <i>first</i> try").click();
    // Chromium complains of a socket that is closed while it still connects.
    await see(page, "1 reader here now");
    await link(page, "Edit").click();
    await field(page, "Title").fill("A <i>second</i> try");
    await button(page, "Save changes").click();
    await see(page, "1 reader here now");
    await button(page, "Publish").click();
    await page.waitForURL("**/articles/a-i-second-i-try");
    const address = new URL(page.url()).pathname;

    await link(page, "Read").click();
    await link(page, "A <i>second</i> try").waitFor();
    expect(await page.locator("article").count()).toBe(20);
    await eventually(async () => {
      await page.mouse.wheel(0, 5000);
      return page.getByText("47 articles").isVisible();
    });
    expect(await page.locator("article").count()).toBe(47);

    const letter = page.locator("article", {
      has: page.getByRole("link", { name: "Letter 1", exact: true }),
    });
    await letter.getByRole("button", { name: "Favorite 0" }).click();
    await letter.getByRole("button", { name: "Favorite 1", pressed: true }).waitFor();
    await link(page, "sample-otter").click();
    await button(page, "Follow").click();
    await button(page, "Unfollow").waitFor();
    await link(page, "Read").click();
    await link(page, "Following").click();
    await see(page, "2 articles");

    await field(page, "Language").selectOption("ru");
    await see(page, "2 статьи");
    await field(page, "Язык").selectOption("ar");
    await see(page, "مقالان");
    await page.reload();
    await see(page, "مقالان");
    expect(await page.evaluate(() => [document.documentElement.lang, document.dir])).toEqual(["ar", "rtl"]);
    await field(page, "اللغة").selectOption("en");
    await see(page, "2 articles");

    await using second = await visit(address, { token: regular.token });
    await see(second.page, "1 reader here now");
    await page.goto(app.url + address);
    await see(second.page, "2 readers here now");
    await second.page.getByTitle("newcomer").waitFor();
    await field(page, "Your comment").fill(`Hello ${MARKUP}`);
    await button(page, "Post comment").click();
    await see(second.page, `Hello ${MARKUP}`);
    await see(page, "1 comment");

    const tools = (on: Page) =>
      Promise.all(
        [link(on, "Edit"), button(on, "Delete"), button(on, "Delete comment")].map((tool) => tool.count()),
      );
    expect([await tools(page), await tools(second.page)]).toEqual([
      [1, 1, 1],
      [0, 0, 0],
    ]);
    expect(await second.page.locator(".prose").textContent()).toBe(MARKUP);
    expect(await second.page.locator("main :is(img, b, i, u, script)").count()).toBe(0);
    expect(await second.page.title()).toBe("A <i>second</i> try · Conduit");

    await button(page, "Delete comment").click();
    await see(second.page, "Nobody has commented yet.");
    await button(page, "Delete").click();
    await page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
    await see(second.page, "1 reader here now");
    expect((await app.guest.get(address)).status).toBe(404);
    expect([...first.complaints, ...second.complaints]).toEqual([]);
  });

  test("a guest is sent to sign in and back, and the server's refusals are shown in place", async () => {
    const [me, other] = [await app.signUp(), await app.signUp()];
    await using visitor = await visit("/settings", { locale: "fr-FR" });
    const { page } = visitor;
    await field(page, "E-mail").fill(me.email);
    await field(page, "Mot de passe").fill("wrong");
    await page.keyboard.press("Enter");
    await see(page, "L’e-mail ou le mot de passe est incorrect.");
    await field(page, "Mot de passe").fill(PASSWORD);
    await page.keyboard.press("Enter");

    await field(page, "Nom d’utilisateur").fill(other.username);
    await button(page, "Enregistrer").click();
    await see(page, "Nom d’utilisateur est déjà pris.");
    expect((await focusedField(page))[0]).toBe("username");
    await field(page, "Nom d’utilisateur").fill("Zoé 100%");
    await page.keyboard.press("Enter");
    await link(page, "Modifier le profil").click();
    await button(page, "Se déconnecter").click();
    await link(page, "Se connecter").waitFor();
    // Chromium itself logs each refused request.
    expect(visitor.complaints).toEqual([expect.stringContaining("401"), expect.stringContaining("409")]);
  });

  test("a token that no longer works makes a guest, and a failed load can be tried again", async () => {
    await using visitor = await visit("/articles/none", { token: "expired" });
    const { page } = visitor;
    await see(page, "Nothing flows here");
    await link(page, "Sign in").waitFor();
    await page.route("**/api/articles*", (route) => route.abort());
    await link(page, "Back to the articles").click();
    await see(page, "Conduit cannot be reached. Check your connection.");
    await page.unrouteAll();
    await button(page, "Try again").click();
    await page.locator("article").first().waitFor();
  });

  test("no page is wider than a phone, in any language", async () => {
    const me = await app.signUp("W".repeat(64));
    const long = { title: "W".repeat(300), body: "W".repeat(1000), tagList: ["W".repeat(64)] };
    const [{ slug }, draft] = [await me.write(long), await me.draft(long)];
    await me.comment(slug, "W".repeat(500));
    await using visitor = await visit("/", { token: me.token, viewport: { width: 320, height: 640 } });
    const { page } = visitor;
    for (const path of [
      "/",
      "/write",
      "/drafts",
      "/settings",
      `/articles/${slug}`,
      `/drafts/${draft.slug}`,
      `/@${me.username}`,
    ]) {
      await page.goto(app.url + path);
      await page.locator("h1").waitFor();
      await page.locator(".skeleton").first().waitFor({ state: "detached" });
      for (const language of ["en", "fr", "ru", "ar"]) {
        await page.locator("select").selectOption(language);
        await page.locator(`html[lang=${language}]`).waitFor();
        expect([path, language, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([
          path,
          language,
          320,
        ]);
      }
    }
    expect(visitor.complaints).toEqual([]);
  });
});
