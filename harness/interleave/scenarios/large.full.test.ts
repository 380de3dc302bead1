import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../testing/run-command.js";
import { runStage, runStageApart } from "../../../testing/run-stage.js";
import { stage } from "../stage.js";

const statuses = ({ findings }) => [...new Set(findings.map(({ status }) => status))];

/** An adapter that is another with these traits. */
function sized(path, traits) {
  const text = `import ring from ${JSON.stringify(resolve(path))}; export default { ...ring, ...${JSON.stringify(traits)} };`;
  return join(folderWith({ "sized.adapter.ts": text }), "sized.adapter.ts");
}
const HUGE = { capacities: [48_000], channels: [64] };

test("a ring of one large size passes on some laps, and the pass says what was left out", async () => {
  const run = await runStage(stage, sized("impls/adapters/slices.adapter.ts", { capacities: [65_536] }));
  expect(statuses(run)).toEqual(["pass"]);
  expect(run.findings[0].message).toMatch(/The ring is large, so \d+ costly scenarios had to be left out/);
});

test("a race is still found in one that is too large for any lap", async () => {
  const { failures } = await runStage(
    stage,
    sized("faults/threads/published-early.adapter.ts", { capacities: [2 ** 21] }),
  );
  expect(failures.map(({ clause }) => clause)).toEqual(["memory.no-race"]);
});

test("a call that wipes a huge ring element by element is named, and is no endless loop", async () => {
  const text = `import { adapterFor, Ring } from ${JSON.stringify(resolve("faults/threads/bases/ring.ts"))};
    class Wiping extends Ring {
      producer() {
        for (let slot = 0; slot < this.data.length; slot++) this.data[slot] = 0;
        return super.producer();
      }
    }
    export default adapterFor(Wiping, { capacities: [2 ** 22] });`;
  const run = await runStage(stage, join(folderWith({ "wiping.adapter.ts": text }), "wiping.adapter.ts"));
  expect(statuses(run)).toEqual(["incomplete"]);
  expect(run.findings[0].message).toContain("goes over more memory than can be watched");
});

test("a right one of that size is incomplete, with the cause, and keeps its real-time claim", async () => {
  const path = sized("impls/adapters/frames.adapter.ts", HUGE);
  const run = await runStage(stage, path);
  expect(statuses(run)).toEqual(["incomplete"]);
  expect(run.findings[0].message).toContain("too large to be watched while it fills or wraps");
  expect(statuses(await runStageApart("realtime", path))).toEqual(["pass"]);
});
