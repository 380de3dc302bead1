import { expect, test } from "vitest";
import { openRing } from "../../spec/subject.js";
import { lacks, scratchSources } from "../../testing/native.js";
import { smallRing } from "../../testing/native-variants.js";
import { runStage } from "../../testing/run-stage.js";
import { namingUnseen } from "./unseen.js";

const { write } = scratchSources();

test.skipIf(lacks())("a stage in one thread is incomplete only if a call has reached what cannot be seen", async () => {
  const path = write("ring.c", smallRing("c", [["int32_t value) {", "$& if (value == 2) srand(1);"]]));
  const findingsOfPush = async (value) => {
    const stage = async ({ ring }) => String(openRing(ring, { capacity: 1 }).producers[0].push(value));
    return (await runStage(namingUnseen(stage), path, { loadedFor: "properties" })).findings;
  };
  expect(await findingsOfPush(2)).toEqual([
    { clause: "memory.in-bounds", status: "incomplete", message: expect.stringContaining("the ring calls srand,") },
  ]);
  expect(await findingsOfPush(1)).toEqual([]);
});
