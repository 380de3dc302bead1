import { expect, test } from "vitest";
import { stage } from "../../harness/interleave/stage.js";
import { lacks } from "../../testing/native.js";
import { runStage } from "../../testing/run-stage.js";

const VERDICTS = [
  ["boost-spsc-queue.cpp", ["c++", "/usr/include/boost/lockfree"], "pass", /schedules/],
  ["readerwriterqueue.cpp", ["c++", "/usr/include/readerwriterqueue"], "pass", /schedules/],
  ["atomic-queue.cpp", ["c++", "/usr/include/atomic_queue"], "fail", /which went in first/],
  ["ck-ring.c", ["/usr/include/ck_ring.h"], "incomplete", /inline assembly at ck_pr\.h/],
  ["crossbeam", ["cargo", "/usr/share/cargo/registry/crossbeam-queue-0.3.8"], "pass", /schedules/],
];

for (const [name, needs, verdict, message] of VERDICTS) {
  test.skipIf(lacks(...needs))(`${name}: ${verdict} between threads`, async () => {
    const { findings, failures } = await runStage(stage, `examples/native/${name}`, { loadedFor: "interleave" });
    const worst = failures[0] ?? findings.find(({ status }) => status !== "pass") ?? findings[0];
    expect(worst.status).toBe(verdict);
    expect(worst.message).toMatch(message);
  });
}
