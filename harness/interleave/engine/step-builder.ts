import { isDeepStrictEqual } from "node:util";
import { type Access, waiterListAccess } from "./access.js";
import type { SharedMemory } from "./memory.js";
import { RangeSet } from "./ranges.js";
import type { ThreadStep } from "./step.js";
import type { WaitListChange } from "./waiters.js";

export function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) & 0x3fffffff;
}

type Effects = Pick<
  ThreadStep,
  "reads" | "writes" | "accesses" | "signals" | "atomics" | "operations" | "isLoop" | "fingerprint"
>;

/** What a step has done so far. */
export class StepBuilder {
  operations = 0;
  plainAccesses = 0;
  fingerprint = 0;
  readonly #plain = { read: new RangeSet(), write: new RangeSet() };
  readonly #accesses: Access[] = [];
  readonly #signals: WaitListChange[] = [];
  readonly #atomics: string[] = [];
  /** The operations of the loop that the step is in. Its rounds add nothing after the first. */
  #round: Set<number> | undefined;

  get isEmpty(): boolean {
    return (
      this.operations === 0 && this.plainAccesses === 0 && this.#signals.length === 0 && this.#accesses.length === 0
    );
  }

  plain(mode: "read" | "write", start: number, end: number): void {
    this.plainAccesses++;
    this.#plain[mode].add(start, end);
  }

  /** @param outcome A hash of the operation, its result, and the plain accesses that led up to it. */
  operation(outcome: number, isLooping: boolean, name?: string, access?: Access): void {
    this.operations++;
    this.fingerprint = mix(this.fingerprint, outcome);
    if (isLooping) this.#round ??= new Set();
    else this.#round?.clear();
    const isRepeat = this.#round?.has(outcome) ?? false;
    this.#closePlain(!isRepeat);
    if (isRepeat) return;
    if (isLooping) this.#round?.add(outcome);
    if (access) this.#accesses.push(access);
    if (name && !this.#atomics.includes(name)) this.#atomics.push(name);
  }

  fence(access: Access): void {
    const isRepeat = (this.#round?.size ?? 0) > 0 && isDeepStrictEqual(access, this.#accesses.at(-1));
    if (isRepeat) return;
    this.#closePlain(true);
    this.#accesses.push(access);
  }

  signal(signal: WaitListChange): void {
    const access = waiterListAccess(signal);
    const isRound = (this.#round?.size ?? 0) > 0;
    const last = this.#signals.at(-1);
    // A loop that waits and times out, or notifies nobody, leaves the lists as it found them.
    if (signal.kind === "leave" && last?.kind === "join" && last.id === signal.id) this.#signals.pop();
    else if (!isRound || signal.kind !== "notify" || !isDeepStrictEqual(signal, last)) this.#signals.push(signal);
    if (isRound && this.#accesses.some(({ start, mode }) => start === access.start && mode === access.mode)) return;
    this.#closePlain(true);
    this.#accesses.push(access);
  }

  /** @param before Memory as it was when the step began. It is brought up to date. */
  finish(before: SharedMemory, after: SharedMemory): Effects {
    this.#closePlain(true);
    const touched = { reads: new RangeSet(), writes: new RangeSet() };
    for (const { mode, start, end } of this.#accesses) {
      if (start < 0) continue;
      if (mode !== "write" && mode !== "store") touched.reads.add(start, end);
      if (mode !== "read" && mode !== "load") touched.writes.add(start, end);
    }
    const reads = touched.reads.take().map((range) => before.read(range));
    const writes = touched.writes.take().map((range) => after.read(range));
    for (const patch of writes) before.write(patch);
    const { operations, fingerprint } = this;
    return {
      reads,
      writes,
      accesses: this.#accesses,
      signals: this.#signals,
      atomics: this.#atomics,
      operations,
      isLoop: this.#round !== undefined,
      fingerprint,
    };
  }

  #closePlain(keep: boolean): void {
    if (this.plainAccesses === 0) return;
    for (const mode of ["read", "write"] as const) {
      const ranges = this.#plain[mode].take();
      if (keep) for (const { start, end } of ranges) this.#accesses.push({ mode, start, end });
    }
  }
}
