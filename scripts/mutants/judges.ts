// Which stages judge a mutant, on which rings, cheapest first. A judge is "stage effort ring" or "… ring:variant".
import type { Effort, StageName } from "../../spec/results.js";
import type { Mutant } from "./list.js";

export interface Judge {
  readonly stage: StageName;
  readonly effort: Effort;
  readonly adapter: string;
  readonly variant?: string;
}

const SIGNALS = "slices:signals";

/** The parts of impls/shared.ts, by the declarations in them. */
const SHARED_PARTS: [owners: RegExp, part: string][] = [
  [/^(SignallingCursor|attachSide|positionWord|MARK|WANTED|CLOSED)/, "signals"],
  [/^(waitCalls|wake|sleep|now)/, "waits"],
  [/^Header|_LINE$|^LINE_WORDS|^HEADER_BYTES/, "header"],
  [/^(Storage|storageBytes|createScratch)/, "storage"],
  [/^Views|_VIEW/, "views"],
  [/^(unrolled|unusedLoops|INDEX_MASK)/, "loops"],
  [/^(wrap|distance)/, "cursor"],
  [/^Producer/, "producer"],
  [/Consumer/, "consumer"],
];

/** A mutant's file, or `shared/<part>`. */
function placeOf({ file, owner }: Mutant): string {
  return file === "impls/shared.ts" ? `shared/${SHARED_PARTS.find(([owners]) => owners.test(owner))?.[1]}` : file;
}

/** For each place, the rings that reach it. All get the quick properties; the first gets every other judge too. */
const RINGS: [places: RegExp, rings: string[]][] = [
  [/shared\/signals/, [SIGNALS, "slices", "setups:rejoining", "setups:named"]],
  [/shared\/waits/, [SIGNALS, "setups:unshared", "setups:named"]],
  [/shared\/header/, ["counted:signals", "setups:unshared", "setups:unshared-count", "locked"]],
  [/shared\/storage/, ["slices", "setups:uint8", "setups:bigint64"]],
  [/shared\/(views|loops)/, ["slices"]],
  [/frames/, ["frames", "setups:mono", "setups:mono-arrays"]],
  [/shared\/cursor/, [SIGNALS]],
  [/shared\//, ["frames:signals", SIGNALS]],
  [/worklet/, ["worklet:signals"]],
  [/broadcast/, ["broadcast", "broadcast:records", "setups:rejoining-broadcast", "setups:lone-reader"]],
  [/delay-line/, ["delay-line", "delay-line:growing"]],
  [/locked/, ["locked", "locked:track"]],
  [/messages/, ["messages:without-pop", "messages", "messages:signals"]],
];
/** What only one kind of ring calls, in a file that several share. */
const RING_OF_OWNER: Record<string, string | undefined> = {
  "Producer.push": SIGNALS,
  Consumer: SIGNALS,
  "Header.add": "counted",
  // A spare slot makes it harmless to release one frame early, so this goes to a ring without one.
  "FrameConsumer.pop": "broadcast",
};
/** What follows the quick properties, and for which places. A judge that names no ring gets the file's first. */
const LATER_JUDGES: [places: RegExp, how: string, ring?: string][] = [
  // Where a slip can make a call allocate or notify.
  [/storage|views|signals|frames/, "realtime quick"],
  // Where it can show between threads and not in one.
  [/signals|waits|header|locked|mpmc|overwriting|blocks|broadcast|shared\/(producer|consumer)/, "interleave quick"],
  [/free-running|mpmc|overwriting/, "overflow quick"],
  [/./, "properties default"],
  // Where threads wait for each other or discard, the quick bounds of the explorer are too small.
  [/signals|waits|mutex|blocks|mpmc|overwriting/, "interleave default"],
  [/signals/, "interleave quick", "slices"],
  [/signals/, "interleave quick", "setups:wait-only"],
  [/views/, "properties default", "setups:large"],
  [/waits/, "stress quick", SIGNALS],
  // Where the platform lacks something.
  [/waits/, "interleave quick", "setups:no-async-wait"],
  [/waits/, "interleave quick", "setups:no-intervals"],
  [/waits/, "interleave quick", "setups:no-performance"],
  [/waits/, "stress quick", "setups:no-async-wait"],
  [/mutex/, "properties quick", "setups:no-blocking-wait"],
  [/delay-line/, "properties quick", "setups:no-shared-memory"],
];

function ringsFor(mutant: Mutant): string[] {
  const { file, owner, occurrence } = mutant;
  // The rows of the table of loops are alike, so the nth such mutant is in the nth row.
  if (owner === "unusedLoops") return [`setups:loop-${occurrence}`];
  const rings = RINGS.find(([pattern]) => pattern.test(placeOf(mutant)))?.[1] ?? [file.split(/[/.]/)[1]];
  const first = RING_OF_OWNER[owner] ?? RING_OF_OWNER[owner.split(".")[0]];
  return first ? [...new Set([first, ...rings])] : rings;
}

export function judgesOf(mutant: Mutant): string[] {
  const rings = ringsFor(mutant);
  const [ring] = rings;
  if (mutant.family !== "stryker") {
    return [`interleave quick ${ring}`, `interleave default ${ring}`, `properties quick ${ring}`];
  }
  const quick = rings.map((each) => `properties quick ${each}`);
  if (ring.startsWith("setups:loop")) return quick;
  const later = LATER_JUDGES.filter(([pattern]) => pattern.test(placeOf(mutant)));
  return [...quick, ...later.map(([, how, on = ring]) => `${how} ${on}`)];
}

export function parseJudge(judge: string): Judge {
  const [stage, effort, ring, variant] = judge.split(/[ :]/);
  const adapter = ring === "setups" ? "scripts/mutants/setups.adapter.ts" : `impls/adapters/${ring}.adapter.ts`;
  return { stage: stage as StageName, effort: effort as Effort, adapter, variant };
}
