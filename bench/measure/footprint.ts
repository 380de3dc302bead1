import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { bytesPerCall } from "../../harness/realtime/allocation-meter.js";
import { awaitCompiler } from "../../harness/realtime/compiler.js";
import { ARRAY_TYPES } from "../../spec/elements.js";
import type { Setup } from "../drive/setup.js";
import { Loopback, openSides, type Sides } from "../drive/sides.js";
import { meanChunk } from "../workloads.js";
import type { TurnSamples } from "./job.js";

/** Bytes of garbage a call, over writes and reads alike. */
export function measureAllocation(setup: Setup): TurnSamples {
  const loopback = new Loopback(openSides(setup), setup);
  const chunk = meanChunk(setup.workload);
  const bytes = bytesPerCall((calls) => loopback.exchange((calls / 2) * chunk));
  return { values: [Math.round(bytes * 10) / 10] };
}

function liveBytes(): number {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc") as () => void;
  awaitCompiler();
  // The contents of buffers are freed one collection after the buffers.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** A ring that has carried two laps of random chunks, so that whatever it caches is there. */
function usedRing(setup: Setup, held: number): Sides {
  const sides = openSides(setup);
  new Loopback(sides, setup).exchange(Math.max(2 * held, 32_768));
  return sides;
}

/** Bytes that a ring and its two sides keep, beyond the elements that it holds. */
export function measureMemory(setup: Setup): TurnSamples {
  const { adapter, request, workload } = setup;
  const held = adapter.holds(request.capacity);
  const elementBytes = held * ARRAY_TYPES[workload.element].BYTES_PER_ELEMENT;
  const count = Math.max(2, Math.min(16, Math.floor(2 ** 19 / held)));
  const kept: Sides[] = [];
  let before = liveBytes();
  const batches = Array.from({ length: 4 }, () => {
    kept.push(...Array.from({ length: count }, () => usedRing(setup, held)));
    const grown = liveBytes() - before;
    before += grown;
    return Math.max(0, Math.round(grown / count - elementBytes));
  });
  // The first batch also pays for compiled code.
  return { values: batches.slice(1) };
}
