import type { CDPSession, Page } from "playwright-core";
import type { BrowserThread } from "./page/job.js";

interface ProtocolEvent {
  readonly method?: string;
  readonly params: {
    readonly scriptId: string;
    readonly url: string;
    readonly callFrames: readonly { location: { scriptId: string; lineNumber: number; columnNumber: number } }[];
  };
}

/**
 * Asks a thread that does not return where it is, through the DevTools protocol. Playwright offers no session for a
 * worklet, so messages are passed through the page's.
 */
export class ThreadDebugger {
  /** The session of the newest thread of each type. */
  readonly #sessions = new Map<string, string>();
  readonly #scriptUrls = new Map<string, string>();
  readonly #stacks = new Map<string, string>();
  #messages = 0;

  private constructor(private readonly page: CDPSession) {
    page.on("Target.attachedToTarget", ({ targetInfo, sessionId }) => this.#sessions.set(targetInfo.type, sessionId));
    page.on("Target.receivedMessageFromTarget", ({ sessionId, message }) => this.#hear(sessionId, JSON.parse(message)));
  }

  static async attach(page: Page): Promise<ThreadDebugger> {
    const session = await page.context().newCDPSession(page);
    const attached = new ThreadDebugger(session);
    await session.send("Target.setAutoAttach", { autoAttach: true, waitForDebuggerOnStart: false, flatten: false });
    return attached;
  }

  /** Pauses the thread for as long as it takes to note its stack. */
  sample(thread: BrowserThread): void {
    const session = this.#sessions.get(thread) ?? "";
    this.#stacks.delete(session);
    this.#send(session, "Debugger.enable");
    this.#send(session, "Debugger.pause");
  }

  /** The last sample, with lines as in an error's stack. Empty if the thread has not answered. */
  stackOf(thread: BrowserThread): string {
    return this.#stacks.get(this.#sessions.get(thread) ?? "") ?? "";
  }

  #hear(session: string, { method, params }: ProtocolEvent): void {
    if (method === "Debugger.scriptParsed") this.#scriptUrls.set(session + params.scriptId, params.url);
    if (method !== "Debugger.paused") return;
    const lines = params.callFrames.map(
      ({ location: { scriptId, lineNumber, columnNumber } }) =>
        `at ${this.#scriptUrls.get(session + scriptId)}:${lineNumber + 1}:${columnNumber + 1}`,
    );
    this.#stacks.set(session, lines.join("\n"));
    this.#send(session, "Debugger.disable");
  }

  #send(sessionId: string, method: string): void {
    const message = JSON.stringify({ id: ++this.#messages, method });
    // Without an answer the hang is still reported, only with no line.
    this.page.send("Target.sendMessageToTarget", { sessionId, message }).catch(() => {});
  }
}
