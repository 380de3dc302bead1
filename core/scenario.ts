import { offers } from "../spec/offered.js";
import { callOf, type Op, sideOf } from "../spec/op.js";
import type { Subject } from "../spec/subject.js";

/** The size of a scenario's ring. */
export type ScenarioSize = {
  /** As requested. */
  readonly capacity: number;
  readonly channels?: number;
  readonly producers?: number;
  readonly consumers?: number;
  readonly sampleRate?: number;
};

/** A ring of one size, and what is done with it. A stage that needs more, such as a schedule, extends it. */
export type Scenario = ScenarioSize & {
  /** Made one after another. */
  readonly calls: readonly Op[];
  /** Then made at the same time: a list for each thread, the producers first. */
  readonly threads?: readonly (readonly Op[])[];
};

/** Every op of a scenario. */
export function opsOf({ calls, threads = [] }: Scenario): Op[] {
  return [...calls, ...threads.flat()].flatMap((op) => [op, ...(op.during ?? [])]);
}

export function sizeOfScenario({ capacity, channels, producers, consumers, sampleRate }: ScenarioSize): ScenarioSize {
  const fields = Object.entries({ capacity, channels, producers, consumers, sampleRate });
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined)) as ScenarioSize;
}

/** Whether the ring has the call of an op, on its side. */
export function canMake(ring: Subject, op: Op): boolean {
  return offers(ring, sideOf(op), callOf(op));
}

/** `producer`, or `producer 2` where there are several. The producers are the first threads. */
export function threadNames({ producers = 1, consumers = 1 }: Omit<ScenarioSize, "capacity">): string[] {
  const named = (role: string, count: number): string[] =>
    Array.from({ length: count }, (_, index) => (count === 1 ? role : `${role} ${index + 1}`));
  return [...named("producer", producers), ...named("consumer", consumers)];
}
