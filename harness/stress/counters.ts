import { Random } from "../../spec/random.js";
import { requestFor, type Subject } from "../../spec/subject.js";
import { memoryOf } from "./memory.js";
import type { StressPlan } from "../../core/replay/stress.js";
import { attachSide } from "./sides/play.js";
import { RoundState } from "./state.js";

/** Beyond these, a trial in one thread would take too much of a round. */
const MOST_FRAMES_A_STRIDE = 2 ** 18;
const MOST_MS_A_TRIAL = 250;
const MOST_IDLE_TURNS = 1000;

/** A 32-bit word of shared memory that grows evenly with what has been moved. */
interface Counter {
  readonly buffer: number;
  readonly word: number;
  /** How much it grows in one stride. */
  readonly growth: number;
}

/** Ages a new ring by `strides`: it is then as if so many had gone through it. */
export interface CounterShift {
  readonly counters: readonly Counter[];
  readonly strides: number;
  /** How many frames take it well past the boundary. */
  readonly frames: number;
}

function wordsOf(handle: unknown): Uint32Array[] {
  return memoryOf(structuredClone(handle)).shared.map(
    (buffer) => new Uint32Array(buffer, 0, Math.floor(buffer.byteLength / 4)),
  );
}

export function shiftCounters(handle: unknown, { counters, strides }: Omit<CounterShift, "frames">): void {
  const words = wordsOf(handle);
  for (const { buffer, word, growth } of counters) words[buffer][word] += growth * strides;
}

/** Runs both sides of a plan in this thread, by turns. Throws unless all goes well. */
function runInOneThread(ring: Subject, plan: StressPlan, handle: unknown): void {
  const state = new RoundState(ring, plan);
  let roles = [0, 1].map((thread) => attachSide(state, thread, structuredClone(handle)));
  const deadline = performance.now() + MOST_MS_A_TRIAL;
  for (let idle = 0; roles.length > 0; ) {
    if (idle > MOST_IDLE_TURNS || performance.now() > deadline) throw new Error("The trial did not end.");
    const role = roles[0].random.pick(roles);
    const turn = role.turn();
    if (typeof turn !== "string") throw new Error("The ring gives promises.");
    idle = turn === "idle" ? idle + 1 : 0;
    if (turn === "finished") roles = roles.filter((other) => other !== role);
  }
}

function findCounters([fresh, ...later]: Uint32Array[][]): Counter[] {
  const counters: Counter[] = [];
  fresh.forEach((words, buffer) => {
    for (let word = 0; word < words.length; word++) {
      const growth = later[0][buffer][word] - words[word];
      if (growth > 0 && later.every((then, index) => then[buffer][word] === words[word] + growth * (index + 1))) {
        counters.push({ buffer, word, growth });
      }
    }
  });
  return counters;
}

/**
 * Finds how to start a ring with its counters just below the plan's boundary. That is trusted only if the shifted ring
 * crosses the boundary rightly in one thread, with every counter going on from where it was put. So a ring with private
 * copies raises no alarm, and a ring that overflows without a second thread is left to the overflow stage.
 */
export function findCounterShift(ring: Subject, plan: StressPlan): CounterShift | undefined {
  const stride = 4 * ring.holds(plan.capacity);
  const wordsAfter = (strides: number, shift?: Omit<CounterShift, "frames">): Uint32Array[] => {
    const handle = ring.createRing(requestFor(ring, plan));
    if (shift) shiftCounters(handle, shift);
    if (strides > 0) runInOneThread(ring, { ...plan, frames: strides * stride }, handle);
    return wordsOf(handle);
  };
  if (stride > MOST_FRAMES_A_STRIDE) return undefined;
  try {
    const observed = [0, 1, 2, 3].map((strides) => wordsAfter(strides));
    const counters = findCounters(observed);
    if (counters.length === 0) return undefined;
    // Counters that grow at different rates meet the boundary at different times, so the seed picks one.
    const { growth: chosen } = new Random(plan.seed).pick(counters);
    const strides = Math.floor(2 ** Number(plan.boundary) / chosen) - 1;
    const shifted = wordsAfter(3, { counters, strides });
    const wentOn = counters.every(
      ({ buffer, word, growth }) => shifted[buffer][word] === (observed[3][buffer][word] + growth * strides) >>> 0,
    );
    return wentOn ? { counters, strides, frames: 3 * stride } : undefined;
  } catch {
    return undefined;
  }
}
