import type { Browser } from "playwright-core";
import { afterRun } from "../scratch.js";
import { chromiumPath } from "./binaries.js";

/** A new headless Chromium. It is closed when the test run ends, if the test has not closed it. */
export async function launchBrowser(): Promise<Browser> {
  const executablePath = chromiumPath();
  if (!executablePath) {
    throw new Error('Chromium is not installed. Guard this test with available("chromium").');
  }
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
  afterRun(() => browser.close());
  return browser;
}
