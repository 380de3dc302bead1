import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { builtFile } from "../harness/built.js";
import { runSandboxed } from "../harness/sandbox/sandbox.js";
import { Deadline } from "./deadline.js";
import { guarded, settled, TIMED_OUT } from "./guard.js";
import { interrupterWords, watchWork } from "./interrupter.js";
import { processorMs } from "./processor-time.js";

const JOB = pathToFileURL("harness/sandbox/fixtures/job.mjs");
const loop = () => {
  for (;;);
};
const sleep = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);

test("a loop is stopped only once it has had its limit of the processor", () => {
  const before = processorMs();
  expect(guarded(loop, 100)).toBe(TIMED_OUT);
  expect(processorMs() - before).toBeGreaterThanOrEqual(100);
});

test("a sleep that nothing ends is stopped, and so is a promise that never settles", async () => {
  expect(guarded(sleep, 30)).toBe(TIMED_OUT);
  expect(await settled(new Promise(() => {}), 30)).toBe(TIMED_OUT);
  expect(await settled(Promise.resolve(7), 30)).toBe(7);
});

test("a ring that mostly sleeps still comes to the last resort", () => {
  const deadline = new Deadline({ seconds: 0.1 });
  const nap = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  let naps = 0;
  while (!deadline.hasPassed && naps++ < 100) nap();
  expect([deadline.hasPassed, `${deadline}`]).toEqual([true, "last resort of 0.1 s"]);
});

test("results and errors come through, and a guard works inside another", () => {
  expect(guarded(() => guarded(loop, 10) === TIMED_OUT && guarded(() => 7, 10), 5000)).toBe(7);
  expect(() => guarded(() => JSON.parse("{"), 5000)).toThrow(SyntaxError);
  expect(guarded(() => [guarded(() => 7, 5000), loop()], 10)).toBe(TIMED_OUT);
});

test("work that ends just as it is being stopped leaves no signal behind", () => {
  // The work grows until it is stopped, and shrinks until it is not, so it stays near the limit.
  let [ms, stops] = [4, 0];
  while (stops < 20) {
    const end = processorMs() + ms;
    const isStopped =
      guarded(() => {
        while (processorMs() < end);
      }, 1) === TIMED_OUT;
    ms *= isStopped ? 0.9 : 1.1;
    stops += Number(isStopped);
  }
  expect(guarded(() => "ended", 1000)).toBe("ended");
});

test("the watching thread raises one signal, for work that is past its limit", async () => {
  const words = interrupterWords();
  words.set([5, 1]);
  onTestFinished(watchWork(words));
  const keepsAlive = setInterval(() => {}, 1000);
  await new Promise((resolve) => process.once("SIGINT", resolve));
  clearInterval(keepsAlive);
  expect(words[0]).toBe(-1);
});

test("time in which a process gets no core counts against no call, job or stage", async () => {
  const code = `
    const { guarded } = await import(${JSON.stringify(builtFile("core/guard.js"))});
    const { Deadline } = await import(${JSON.stringify(builtFile("core/deadline.js"))});
    const deadlines = [true, false].map((isTimed) => new Deadline({ seconds: 1.5, isTimed }));
    return guarded(() => {
      port.send(process.pid);
      // Until the process has been stopped, and has come back.
      for (let last = Date.now(), now; (now = Date.now()) - last < 2000; last = now);
      return deadlines.map((deadline) => deadline.hasPassed);
    }, 1500);`;
  const onNote = (pid) => {
    process.kill(pid, "SIGSTOP");
    setTimeout(() => process.kill(pid, "SIGCONT"), 2100);
  };
  const outcome = await runSandboxed(JOB, code, { onNote, limits: { silentSeconds: 1.5 } });
  expect(outcome).toEqual({ kind: "done", result: [true, false] });
});

test("Ctrl-C during a guarded call is an interruption, and no hang", async () => {
  const code = `
    const { guarded } = await import(${JSON.stringify(builtFile("core/guard.js"))});
    guarded(() => { port.send(process.pid); for (;;); }, 60_000);
    await new Promise(() => {});`;
  expect(await runSandboxed(JOB, code, { onNote: (pid) => process.kill(pid, "SIGINT") })).toEqual({
    kind: "interrupted",
  });
});
