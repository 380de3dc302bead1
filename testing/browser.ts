import { beforeEach } from "vitest";
import { findBrowser, NO_BROWSER } from "../harness/browser/find.js";

export const hasBrowser = findBrowser() !== undefined;

/** Where there is no browser, skips each test of this file or `describe`, and says how to get one. */
export function skipWithoutBrowser(): void {
  if (hasBrowser) return;
  let hasExplained = false;
  beforeEach(({ task, skip }) => {
    // Straight to the stream, since a reporter may hide what a skipped test logs.
    if (!hasExplained) process.stderr.write(`Skipping the browser tests of ${task.file.name}. ${NO_BROWSER}\n`);
    hasExplained = true;
    skip(NO_BROWSER);
  });
}
