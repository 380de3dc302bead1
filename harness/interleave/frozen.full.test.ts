import { expect, test } from "vitest";
import { bundleRing } from "../load/bundle.js";
import { loadSubject } from "../load/load.js";
import { supervise } from "./engine/task.js";
import { describeSolo, freezeEverywhere } from "./frozen.js";
import { withScriptTarget } from "./ring/script-target.js";
import { instanceOf } from "./ring/target.js";

const size = { capacity: 2, channels: 1, producers: 1, consumers: 1 };
const scenario = { ...size, calls: [], threads: [[{ op: "write" }], [{ op: "read" }]] };

/** The first call that does not return while its peer is frozen, and how many were tried. */
async function firstHeldUp(path) {
  const source = await bundleRing(path);
  return withScriptTarget({ source, ring: await loadSubject(source) }, async (target) => {
    const instance = instanceOf(target, scenario);
    let tried = 0;
    const run = await supervise(() =>
      freezeEverywhere(instance, scenario, (solo) => (++tried && solo.outcome === "returned" ? undefined : solo)),
    );
    return { tried, run, account: run && (await supervise(() => describeSolo(target, instance, scenario, run))) };
  });
}

test("a wait-free ring's calls return wherever the peer stands", async () => {
  const { tried, run } = await firstHeldUp("examples/ringbuf.adapter.js");
  expect(run).toBeUndefined();
  expect(tried).toBeGreaterThan(5);
});

test("a call that sleeps for a lock is blocked, and the line is known", async () => {
  const { run, account } = await firstHeldUp("faults/right/threads/sleeping-lock.adapter.ts");
  expect(run).toMatchObject({ outcome: "blocked", operations: 2, atomics: ["compareExchange", "wait"] });
  expect(account.actions.at(-1)).toMatchObject({ verb: "wait", location: { file: "faults/threads/bases/locked.ts" } });
});

test("a call that spins for a lock has spun", async () => {
  const { run, account } = await firstHeldUp("faults/right/threads/spin-lock-overwriting.adapter.ts");
  expect(run).toMatchObject({ outcome: "spun", looped: true });
  expect(account.trace.rows.at(-1).text).toBe("… and so on for ever");
});
