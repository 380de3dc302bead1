import { hasPercentiles, isFixed, isRate, type Workload, type WorkloadKind } from "../spec/bench-results.js";
import type { NumericElement } from "../spec/elements.js";
import { layoutOf } from "../spec/layouts.js";

const CHUNKS = [1, 16, 128, 441, 1024, 4096] as const;
export const USUAL_CAPACITY = 8192;
const USUAL_CHUNK = 128;
export const LARGEST_RANDOM_CHUNK = 1024;
export const POOL_ARRAYS = 1000;
export const QUANTUM = 128;
const MESSAGE_CAPACITY = 65_536;

const FIXED_CHUNK: readonly WorkloadKind[] = ["audio", "latency", "wakeup", "quantum", "memory"];

type Work = Omit<Workload, "id">;

/** Values that replace the usual ones, wherever a workload is free to have them. */
export interface Narrowing {
  readonly only?: readonly WorkloadKind[];
  readonly element?: readonly NumericElement[];
  readonly channels?: readonly number[];
  readonly capacity?: readonly number[];
  readonly chunk?: readonly Work["chunk"][];
}

const USUAL: Work = {
  kind: "throughput",
  element: "float32",
  layout: "stream",
  channels: 1,
  capacity: USUAL_CAPACITY,
  chunk: USUAL_CHUNK,
};

function vary<Field extends keyof Work>(works: Work[], field: Field, values: readonly Work[Field][]): Work[] {
  return works.flatMap((work) => values.map((value) => ({ ...work, [field]: value })));
}

function inChunks(work: Partial<Work>, chunks: readonly Work["chunk"][]): Work[] {
  return vary([{ ...USUAL, ...work }], "chunk", chunks);
}

/** One thing varies at a time: the whole cross product would take half an hour. */
function elementWork(element: NumericElement): Work[] {
  const usual = { ...USUAL, element };
  return [
    ...inChunks(usual, [...CHUNKS, "random", "pool"]),
    ...vary([usual], "capacity", [48_000, 480_000]),
    ...vary(vary([usual], "layout", ["interleaved", "planar"]), "channels", [2, 8]),
    ...inChunks({ element, kind: "mixed" }, CHUNKS),
    // Ten milliseconds at 44.1 kHz, and twenty at 48 kHz.
    ...inChunks({ element, kind: "audio", layout: "planar", channels: 2 }, [441, 960]),
    ...inChunks({ element, kind: "latency" }, [1]),
    ...inChunks({ element, kind: "wakeup" }, [1]),
    ...vary([{ ...usual, kind: "quantum", layout: "planar" }], "channels", [2, 8]),
    ...inChunks({ element, kind: "calls" }, [1, USUAL_CHUNK]),
    ...inChunks({ element, kind: "allocation" }, [1, USUAL_CHUNK, "random"]),
    ...vary(inChunks({ element, kind: "memory" }, ["random"]), "capacity", [USUAL_CAPACITY, 480_000]),
  ];
}

function messageWork(): Work[] {
  const messages = { element: "uint8", layout: "messages", capacity: MESSAGE_CAPACITY } as const;
  return [
    ...inChunks(messages, [16, 128, 1024, 4096, "random"]),
    ...inChunks({ ...messages, kind: "latency" }, [16]),
    ...inChunks({ ...messages, kind: "calls" }, [128]),
    ...inChunks({ ...messages, kind: "allocation" }, ["random"]),
    ...inChunks({ ...messages, kind: "memory" }, ["random"]),
  ];
}

function narrowed(work: Work, { element, channels, capacity, chunk }: Narrowing): Work[] {
  let works = [work];
  if (element && layoutOf(work).hasLengths) works = element.includes("uint8") ? works : [];
  else if (element) works = vary(works, "element", element);
  if (channels && work.channels === 1) works = channels.includes(1) ? works : [];
  else if (channels) works = vary(works, "channels", channels).filter((varied) => varied.channels > 1);
  if (capacity) works = vary(works, "capacity", capacity);
  return chunk && !FIXED_CHUNK.includes(work.kind) ? vary(works, "chunk", chunk) : works;
}

export function withId(work: Work): Workload {
  const { kind, element, layout, channels, capacity, chunk } = work;
  return { ...work, id: [kind, element, layout, channels, capacity, chunk].join("/") };
}

/** The matrix: everything at the main element types, and a few chunk sizes at int16 and bytes. */
export function workloadsFor(mainElements: readonly NumericElement[], narrowing: Narrowing = {}): Workload[] {
  const workloads = [
    ...mainElements.flatMap(elementWork),
    ...vary(inChunks({}, [16, 441, 4096]), "element", ["int16", "uint8"]),
    ...messageWork(),
  ]
    .filter((work) => narrowing.only?.includes(work.kind) ?? true)
    .flatMap((work) => narrowed(work, narrowing))
    .map(withId);
  return [...new Map(workloads.map((workload) => [workload.id, workload])).values()];
}

export function largestChunk(workload: Workload): number {
  return isFixed(workload) ? workload.chunk : LARGEST_RANDOM_CHUNK;
}

export function usesTwoThreads({ kind }: Workload): boolean {
  return isRate(kind) || hasPercentiles(kind);
}

/** Sizes do not depend on what else the machine is doing, so one round is enough for them. */
export function isTimed({ kind }: Workload): boolean {
  return kind !== "allocation" && kind !== "memory";
}

export function meanChunk(workload: Workload): number {
  return isFixed(workload) ? workload.chunk : LARGEST_RANDOM_CHUNK / 2;
}

/** The work that the manual's ratios come from. */
export function isHeadline({ kind, element, channels, capacity }: Workload): boolean {
  return (
    kind === "audio" ||
    (kind === "throughput" && element === "float32" && channels === 1 && capacity === USUAL_CAPACITY)
  );
}
