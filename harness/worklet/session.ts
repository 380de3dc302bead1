import { fileURLToPath } from "node:url";
import type { Browser, JSHandle, Page } from "playwright-core";
import { describeThrown } from "../../spec/errors.js";
import type { RingSource } from "../../spec/stage.js";
import { launchBrowser } from "../browser/launch.js";
import { type Server, type Site, serve } from "../browser/serve.js";
import { builtFile } from "../built.js";
import { BUNDLE_NAME } from "../load/evaluate.js";
import { ThreadDebugger } from "./debugger.js";
import type { PageEnding, PageRun, PageSnapshot } from "./page/in-page.js";
import type { WorkletJob, BrowserThread } from "./page/job.js";
import { BrowserWatchdog } from "./watchdog.js";

const LOOK_MILLISECONDS = 100;
const SCRIPTS = "/ringkit/harness/worklet/page";

/** How a run ended. */
export type WorkletOutcome =
  | PageEnding
  | { readonly kind: "hang"; readonly thread: BrowserThread; readonly call: string; readonly stack: string }
  | { readonly kind: "stall"; readonly snapshot: PageSnapshot }
  | { readonly kind: "crash" };

function siteFor(bundle: RingSource): Site {
  const entry = (run: string, file: string): string =>
    `import { ${run} } from "${SCRIPTS}/${file}"; import bundle from "/${BUNDLE_NAME}"; ${run}(globalThis, bundle);`;
  return {
    files: {
      "/index.html": "<!doctype html><title>ringkit</title>",
      "/worker.js": entry("runInWorker", "in-worker.js"),
      "/worklet.js": entry("runInWorklet", "in-worklet.js"),
      [`/${BUNDLE_NAME}`]: bundle.code,
    },
    folders: { "/ringkit/": fileURLToPath(builtFile(".")) },
  };
}

/** A browser, and a server that gives it the ring under test. */
export class BrowserSession {
  #tab: { page: Page; threads: ThreadDebugger } | undefined;

  private constructor(
    private readonly browser: Browser,
    private readonly server: Server,
  ) {}

  static async open(bundle: RingSource): Promise<BrowserSession> {
    const browser = await launchBrowser();
    try {
      return new BrowserSession(browser, await serve(siteFor(bundle)));
    } catch (error) {
      await browser.close();
      throw error;
    }
  }

  get browserName(): string {
    return `Chromium ${this.browser.version().split(".")[0]}`;
  }

  /** Carries out one run. It has no time limit of its own: closing the session ends it. */
  async perform(job: WorkletJob, onLook: (snapshot: PageSnapshot) => void): Promise<WorkletOutcome> {
    const outcome = await this.#follow(job, onLook).catch((error): WorkletOutcome => {
      const text = describeThrown(error).split("\n")[0];
      return /crashed/i.test(text) ? { kind: "crash" } : { kind: "refused", text };
    });
    if (outcome.kind !== "done") {
      // One of its threads may still be spinning.
      await this.#tab?.page.close().catch(() => {});
      this.#tab = undefined;
    }
    return outcome;
  }

  async close(): Promise<void> {
    await Promise.all([this.browser.close(), this.server.close()]);
  }

  async #openTab(): Promise<{ page: Page; threads: ThreadDebugger }> {
    const page = await this.browser.newPage();
    await page.goto(this.server.url, { timeout: 0 });
    return { page, threads: await ThreadDebugger.attach(page) };
  }

  async #follow(job: WorkletJob, onLook: (snapshot: PageSnapshot) => void): Promise<WorkletOutcome> {
    this.#tab ??= await this.#openTab();
    const { page, threads } = this.#tab;
    const run: JSHandle<PageRun> = await page.evaluateHandle(
      `import("${SCRIPTS}/in-page.js").then(({ PageRun }) => new PageRun(${JSON.stringify(job)}))`,
    );
    const watchdog = new BrowserWatchdog(job, (thread) => threads.stackOf(thread) !== "");
    for (;;) {
      const snapshot = await run.evaluate((running, milliseconds) => running.look(milliseconds), LOOK_MILLISECONDS);
      onLook(snapshot);
      if (snapshot.ending) return run.dispose().then(() => snapshot.ending as PageEnding);
      const alarm = watchdog.see(snapshot);
      if (alarm?.kind === "suspect") threads.sample(alarm.thread);
      if (alarm?.kind === "stall") return { kind: "stall", snapshot };
      if (alarm?.kind === "hang") {
        const { thread } = alarm;
        return { kind: "hang", thread, call: snapshot[thread].call, stack: threads.stackOf(thread) };
      }
    }
  }
}
