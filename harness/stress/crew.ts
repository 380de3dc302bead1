import { Worker } from "node:worker_threads";
import { builtFile } from "../built.js";
import type { Order, Reply } from "./hand.js";
import { failureOfThrow } from "./sides/play.js";
import type { Failure } from "./violation.js";

const HEAP_MEBIBYTES = 256;

function failureOfError(error: unknown): Failure {
  if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_WORKER_OUT_OF_MEMORY") {
    return failureOfThrow(error, "A thread");
  }
  return { clause: "memory.bounded", message: `A thread's heap grew past ${HEAP_MEBIBYTES} MiB, and it was stopped.` };
}

/** One worker, which takes one order at a time. Once it has died, that is its reply to everything. */
class Member {
  readonly #worker = new Worker(builtFile("harness/stress/worker.js"), {
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEBIBYTES, maxYoungGenerationSizeMb: 6 },
  });
  #answer: (reply: Reply) => void = () => {};
  #death: Failure | undefined;

  constructor() {
    this.#worker
      // A ring may post messages of its own.
      .on("message", (message?: { reply?: Reply; death?: Failure }) => {
        if (message?.death) this.#die(message.death);
        else if (message?.reply) this.#answer(message.reply);
      })
      .on("error", (error) => this.#die(failureOfError(error)))
      .on("exit", (code) => this.#die({ clause: "call.no-crash", message: `A thread exited with code ${code}.` }));
  }

  ask(order: Order): Promise<Reply> {
    if (this.#death) return Promise.resolve({ failure: this.#death });
    this.#worker.postMessage(order);
    return new Promise((resolve) => (this.#answer = resolve));
  }

  async dismiss(): Promise<void> {
    await this.#worker.terminate();
  }

  #die(failure: Failure): void {
    this.#death ??= failure;
    this.#answer({ failure: this.#death });
  }
}

/** The threads that rounds are played on. */
export interface Crew {
  readonly size: number;
  ask(member: number, order: Order): Promise<Reply>;
  dismiss(): Promise<void>;
}

/** How long to wait for a worker to end. One that is stuck in native code never does. */
const DISMISSAL_MS = 1000;

export function hireCrew(size: number): Crew {
  const members = Array.from({ length: size }, () => new Member());
  return {
    size,
    ask: (member, order) => members[member].ask(order),
    dismiss: () =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, DISMISSAL_MS);
        void Promise.allSettled(members.map((member) => member.dismiss())).then(() => resolve(clearTimeout(timer)));
      }),
  };
}
