import type { Browser, Page } from "playwright-core";

/** Makes an account in the starter's page, in a browser profile of its own. Console errors go to `errors`. */
export async function signUp(browser: Browser, url: string, name: string, errors: string[]): Promise<Page> {
  const page = await browser.newPage({ locale: "en" });
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  await page.goto(url);
  await page.getByLabel("Name").fill(name);
  await page.getByLabel("Password").fill(crypto.randomUUID());
  await page.getByRole("button", { name: "Create an account" }).click();
  await page.getByText(/(person|people) here/).waitFor();
  return page;
}
