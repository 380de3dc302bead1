import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { skipWithoutBrowser } from "../../testing/browser.js";
import { builtFile } from "../built.js";

skipWithoutBrowser();

/** Opens an isolated page, hangs it, and prints the browser's processes. */
const OWNER = `
  import { launchBrowser } from "${builtFile("harness/browser/launch.js")}";
  import { serve } from "${builtFile("harness/browser/serve.js")}";
  const browser = await launchBrowser();
  const page = await browser.newPage();
  await page.goto((await serve({ files: { "/index.html": "" } })).url);
  const isolated = await page.evaluate("setTimeout(() => { for (;;); }, 10), crossOriginIsolated");
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  console.log(JSON.stringify({ isolated, ids: processInfo.map(({ id }) => id) }));`;

function isRunning(id) {
  try {
    process.kill(id, 0);
    // In a container, nobody may collect a process that has ended.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${id}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test("a served page is isolated, and the browser ends when its owner is killed, even with a page that hangs", async () => {
  // A killed owner cannot remove the browser's profile.
  const TMPDIR = mkdtempSync(join(tmpdir(), "ringkit-"));
  onTestFinished(() => rmSync(TMPDIR, { recursive: true, force: true }));
  const owner = spawn(process.execPath, ["--input-type=module", "-e", OWNER], {
    stdio: ["ignore", "pipe", "inherit"],
    env: { ...process.env, TMPDIR },
  });
  onTestFinished(() => void owner.kill("SIGKILL"));
  const [line] = await Promise.race([once(owner.stdout, "data"), once(owner, "exit")]);
  const { isolated, ids } = JSON.parse(line);
  expect(isolated).toBe(true);
  expect(ids.filter(isRunning).length).toBeGreaterThan(1);
  owner.kill("SIGKILL");
  await expect.poll(() => ids.filter(isRunning), { timeout: 60_000 }).toEqual([]);
});
