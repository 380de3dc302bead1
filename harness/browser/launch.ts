import type { Browser, BrowserType } from "playwright-core";
import { describeThrown, InputError } from "../../spec/errors.js";
import { findBrowser, NO_BROWSER } from "./find.js";

const FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--disable-gpu",
  "--no-first-run",
  "--autoplay-policy=no-user-gesture-required",
];

async function loadDriver(): Promise<BrowserType> {
  try {
    return (await import("playwright-core")).chromium;
  } catch (error) {
    throw new InputError(
      "Driving a browser needs the package playwright-core. Install it: npm install --save-dev playwright-core\n" +
        `    ${describeThrown(error).split("\n")[0]}`,
    );
  }
}

/** Playwright's message holds its whole log. What the browser itself printed says most. */
function reasonIn(error: unknown): string {
  const text = describeThrown(error);
  return (/\[err\] (.+)/.exec(text)?.[1] ?? text.split("\n")[0]).slice(0, 300);
}

/**
 * Starts a headless browser of the Chromium family, with its background networking off. Close it when done. It is
 * driven through a pipe and ends when that closes, so it never outlives this process, however that ends.
 *
 * @throws InputError that says what to install, where there is no browser or no playwright-core.
 */
export async function launchBrowser(): Promise<Browser> {
  const driver = await loadDriver();
  const path = findBrowser();
  if (!path) throw new InputError(NO_BROWSER);
  try {
    return await driver.launch({
      executablePath: path,
      args: FLAGS,
      // Playwright's handlers would exit before the command has written its report.
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
      timeout: 300_000,
    });
  } catch (error) {
    throw new InputError(
      `The browser ${path} did not start: ${reasonIn(error)}\n` +
        "    Set RINGKIT_BROWSER to the executable of a Chromium, Chrome or Edge that runs here.",
    );
  }
}
