import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { InputError } from "../../spec/errors.js";
import { ExitAttempt, restrictWorker } from "./restrict.js";
import { outcomeOfThrow, perform } from "./perform.js";
import { DEFAULT_LIMITS, runSandboxed } from "./sandbox.js";
import { supervise } from "./supervise.js";

const JOB = pathToFileURL("harness/sandbox/fixtures/job.mjs");
const isAlive = (pid) => {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
};

describe("in a process of its own", () => {
  test("notes arrive in order, then the result, and the process is gone", async () => {
    const notes = [];
    const outcome = await runSandboxed(JOB, "port.send(1); port.progress('half'); port.send(2); return process.pid;", {
      onNote: (note) => notes.push(note),
      onProgress: (text) => notes.push(text),
    });
    expect([notes, outcome.kind, isAlive(outcome.result)]).toEqual([[1, "half", 2], "done", false]);
  });

  test.each([
    [
      "prints without end",
      "for (let i = 0; i < 3e5; i++) console.log('x'.repeat(999)); fs.writeSync(1, 'x'); return 7;",
      { kind: "done", result: 7 },
    ],
    ["exits", "process.exit(3);", { kind: "threw", message: "ExitAttempt: the ring called process.exit(3)" }],
    [
      "kills its process",
      "process.kill(process.pid, 'SIGKILL');",
      { kind: "ended", how: "its process was ended by SIGKILL" },
    ],
    [
      "fills memory with buffers",
      "const all = []; for (;;) all.push(new Uint8Array(2 ** 22).fill(1));",
      { kind: "out-of-memory" },
    ],
    ["fills the heap", "const all = []; for (;;) all.push(new Array(999).fill(0.5));", { kind: "out-of-memory" }],
  ])("a job that %s", async (_, code, outcome) => {
    expect(await runSandboxed(JOB, code, { limits: { mebibytes: 256 } })).toMatchObject(outcome);
  });

  test("an interruption ends a stuck job, and keeps its notes", async () => {
    const stop = new AbortController();
    let pid;
    const onNote = (note) => {
      pid = note;
      stop.abort();
    };
    const outcome = await runSandboxed(JOB, "port.send(process.pid); for (;;);", { onNote, signal: stop.signal });
    expect([outcome, isAlive(pid)]).toEqual([{ kind: "interrupted" }, false]);
    expect(await runSandboxed(JOB, "return 1", { signal: stop.signal })).toEqual({ kind: "interrupted" });
  });
});

describe("under supervision", () => {
  test.each([
    ["loops for ever", "for (;;);", { silentSeconds: 0.3 }, { kind: "silent", seconds: 0.3 }],
    [
      "blocks",
      "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);",
      { silentSeconds: 0.3 },
      { kind: "silent" },
    ],
    [
      "throws later",
      "setTimeout(() => { throw new Error('late'); }); await new Promise(() => {});",
      {},
      { kind: "threw", message: "Error: late" },
    ],
    ["ends its thread", "process.reallyExit(5);", {}, { kind: "ended", how: "its thread exited with code 5" }],
    ["is over the memory limit", "port.send(1); for (;;);", { mebibytes: 32 }, { kind: "out-of-memory" }],
    ["returns", "port.progress('a'); return 1;", {}, { kind: "done", result: 1 }],
  ])("a job that %s", async (_, input, limits, expected) => {
    let worker;
    const outcome = await new Promise((resolve) => {
      const order = { module: JOB.href, input, limits: { ...DEFAULT_LIMITS, mebibytes: 16384, ...limits } };
      worker = supervise(order, (message) => message.outcome && resolve(message.outcome));
    });
    await worker.terminate();
    expect(outcome).toMatchObject(expected);
  });
});

test("progress is thinned out, and notes are not", async () => {
  const sent = [];
  const input = "for (let i = 0; i < 1000; i++) port.progress(String(i)); port.send('a'); port.send('b'); throw null;";
  await perform({ module: JOB.href, input }, (message) => sent.push(message));
  expect(sent[0]).toEqual({ progress: "0" });
  expect(sent.length).toBeLessThan(1000);
  expect(sent.slice(-3)).toEqual([
    { note: "a" },
    { note: "b" },
    { outcome: { kind: "threw", message: "null", stack: "" } },
  ]);
  expect(outcomeOfThrow(new InputError("wrong"))).toEqual({ kind: "refused", message: "wrong" });
});

test("a restricted thread neither prints nor exits", () => {
  const printed = [];
  const print = (text) => printed.push(text);
  const globals = {
    console: { log: print },
    process: { stdout: { write: print }, stderr: { write: print }, exit: print, on() {} },
  };
  restrictWorker(print, globals);
  globals.console.log("a");
  globals.process.stdout.write("b");
  globals.process.stderr.write("c");
  expect(() => globals.process.exit()).toThrow(ExitAttempt);
  expect(printed).toEqual([]);
});
