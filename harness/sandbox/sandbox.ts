import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { builtFile } from "../built.js";
import type { SandboxMessage, SandboxLimits, SandboxOrder, SandboxOutcome } from "./job.js";

export const DEFAULT_LIMITS: SandboxLimits = { silentSeconds: 10, mebibytes: 2048 };

export interface SandboxOptions<Note> {
  readonly onNote?: (note: Note) => void;
  readonly onProgress?: (text: string) => void;
  readonly signal?: AbortSignal;
  readonly limits?: Partial<SandboxLimits>;
}

/**
 * Runs a job in a worker in a process of its own. A worker alone would not do: a ring can abort the process, write to
 * its file descriptors, or fill it with buffers that no heap limit counts. The process has ended when this resolves.
 *
 * This guards against accidents. It is no security boundary: the job has the user's rights.
 *
 * @param module The compiled module that exports `job`, from `builtFile`.
 */
export function runSandboxed<Input, Note, Result>(
  module: URL,
  input: Input,
  { onNote, onProgress, signal, limits }: SandboxOptions<Note> = {},
): Promise<SandboxOutcome<Result>> {
  if (signal?.aborted) return Promise.resolve({ kind: "interrupted" });
  const order: SandboxOrder = { module: module.href, input, limits: { ...DEFAULT_LIMITS, ...limits } };
  const child = fork(fileURLToPath(builtFile("harness/sandbox/child.js")), {
    execArgv: ["--expose-gc"],
    // Counting coverage turns the optimiser off, and a right ring would then seem to allocate.
    env: { ...process.env, NODE_V8_COVERAGE: "" },
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let outcome: SandboxOutcome<Result> | undefined;
  let ranOutOfHeap = false;
  const end = (reached: SandboxOutcome<Result>): void => {
    outcome ??= reached;
    child.kill("SIGKILL");
  };
  const interrupt = (): void => end({ kind: "interrupted" });
  signal?.addEventListener("abort", interrupt);
  child.stderr?.on("data", (text: Buffer) => {
    ranOutOfHeap ||= /FATAL ERROR: .*(out of memory|Allocation failed)|Fatal JavaScript invalid size/.test(
      String(text),
    );
  });
  child.on("message", (message: SandboxMessage | null) => {
    if (outcome || typeof message !== "object" || message === null) return;
    if ("outcome" in message) end(message.outcome as SandboxOutcome<Result>);
    else if ("progress" in message) onProgress?.(message.progress);
    else if ("note" in message) onNote?.(message.note as Note);
  });
  child.send(order);

  return new Promise((resolve, reject) => {
    child.on("error", (error) => (child.pid === undefined ? reject(error) : child.kill("SIGKILL")));
    child.on("exit", (code, killedBy) => {
      const settle = (): void => {
        signal?.removeEventListener("abort", interrupt);
        child.stderr?.destroy();
        const how = `its process ${killedBy ? `was ended by ${killedBy}` : `exited with code ${code}`}`;
        resolve(
          outcome ??
            (ranOutOfHeap ? { kind: "out-of-memory", mebibytes: order.limits.mebibytes / 2 } : { kind: "ended", how }),
        );
      };
      // Ctrl-C goes to every process of the terminal.
      if (killedBy === "SIGINT") outcome ??= { kind: "interrupted" };
      // After a crash, its last words may still be on their way.
      if (outcome) settle();
      else setTimeout(settle, 100);
    });
  });
}
