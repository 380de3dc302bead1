import type { Phase, ThreadScript } from "../engine/state.js";
import { type CallName, call, type RingCall } from "../ring/calls.js";
import type { ScenarioSize } from "../ring/target.js";
import type { Setting } from "../ring/side.js";

/** A call that one thread makes while the others rest. */
export type Turn = readonly [thread: number, call: RingCall];

/** A ring, how it gets to its starting state, and what its threads then do at the same time. */
export interface Scenario {
  readonly size: ScenarioSize;
  readonly setup: readonly Turn[];
  /** For each thread, the producers first. */
  readonly calls: readonly (readonly RingCall[])[];
}

/** A ring that moves one frame a call is filled only as far as this, to see how much room it has. */
const MOST_SINGLE_FRAMES = 16;

export function threadNames({ producers, consumers }: ScenarioSize): string[] {
  const named = (role: string, count: number): string[] =>
    Array.from({ length: count }, (_, index) => (count === 1 ? role : `${role} ${index + 1}`));
  return [...named("producer", producers), ...named("consumer", consumers)];
}

/** The number of the phase in which the threads run together. */
export function racingPhase({ calls, setup }: Scenario): number {
  return calls.length + setup.length;
}

/** Afterwards the ring is emptied, filled, emptied again and asked. That shows what it has lost, and what it miscounts. */
function inspection({ size, calls }: Scenario, { ring, capacity }: Setting): Turn[] {
  const made = (thread: number, ...names: CallName[]): boolean =>
    calls[thread].some(({ name }) => names.includes(name));
  const threads = calls.map((_, thread) => thread);
  const closer = threads.find((thread) => made(thread, "close"));
  const readers = threads.filter((thread) => thread >= size.producers && !made(thread, "close", "leave"));
  const drains = (ring.threads === "broadcast" ? readers : readers.slice(0, 1)).map(
    (thread): Turn => [thread, call("drain", capacity + 1)],
  );
  if (closer !== undefined) {
    const peer = closer < size.producers ? size.producers : 0;
    const canAsk = (peer < size.producers ? ring.offers.producer : ring.offers.consumer).includes("peerClosed");
    return [...(canAsk && !made(peer, "close") ? [[peer, call("peerClosed")] as const] : []), ...drains];
  }
  const hasBulk =
    ring.layout !== "messages" && ring.offers.producer.some((name) => name === "write" || name === "writeSlices");
  const refill = hasBulk || (capacity <= MOST_SINGLE_FRAMES && ring.layout !== "messages") ? capacity : 1;
  // Last, since asking refreshes what a side has cached.
  const askers = [
    ...(ring.offers.consumer.includes("available") ? drains.map(([thread]) => thread) : []),
    ...(ring.offers.producer.includes("available") ? [0] : []),
  ];
  return [
    ...drains,
    [0, call("fill", refill)],
    ...drains,
    ...askers.map((thread): Turn => [thread, call("available")]),
  ];
}

/** Each thread attaches; then come the set-up, the calls that race, and a look at what is left. */
export function scriptFor(scenario: Scenario, setting: Setting): ThreadScript {
  const { calls, setup } = scenario;
  const alone = ([only, made]: Turn): Phase => calls.map((_, thread) => (thread === only ? [made] : []));
  const attaches = calls.map((_, thread): Turn => [thread, call("attach")]);
  const after = setting.ring.delay ? [] : inspection(scenario, setting);
  return { phases: [...[...attaches, ...setup].map(alone), calls, ...after.map(alone)], prologue: calls.length };
}
