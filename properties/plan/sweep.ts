import type { Effort } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import { type Run, SINGLES } from "../calls.js";
import { Plan, type Size, type Style, stylesOf } from "./plan.js";
import { leastHeld } from "./sizes.js";

/** A run that has not been worked out yet. */
export interface Sketch {
  readonly size: Size;
  readonly style?: Style;
  draw(plan: Plan): unknown;
}

/** Runs that aim at one kind of fault, smallest first. They are the same for every seed. */
export interface Sweep {
  /** What they try, for the progress line. */
  readonly name: string;
  readonly sketches: readonly Sketch[];
}

/** Picks the figure for this effort. */
export function byEffort<T>(effort: Effort, quick: T, usual: T, thorough: T): T {
  return { quick, default: usual, thorough }[effort];
}

export function runOf(ring: Subject, { size, style, draw }: Sketch): Run {
  const plan = new Plan(ring, size, style);
  draw(plan);
  return plan.run;
}

export function movesSingly({ write, read }: Style): boolean {
  return SINGLES.includes(write) || SINGLES.includes(read);
}

/** The styles worth trying at a capacity: in a large ring, single frames only if there is no other way. */
export function stylesAt(ring: Subject, capacity: number): Style[] {
  const isSmall = capacity <= 16 || ring.layout === "messages" || ring.capacities !== undefined;
  return stylesOf(ring).filter((style, index) => isSmall || index === 0 || !movesSingly(style));
}

/** How much more a frame costs when it has a call to itself. */
const SINGLE_COST = 12;

/**
 * The sweeps are sized for a ring that can be made small. For one that cannot, this keeps an even spread of a sweep's
 * large sketches, worth about `samples` of capacity in all.
 */
export function thinned(ring: Subject, sketches: readonly Sketch[], samples: number): readonly Sketch[] {
  if (!ring.capacities && leastHeld(ring) <= 64) return sketches;
  const costOf = ({ size, style = stylesOf(ring)[0] }: Sketch): number =>
    ring.holds(size.capacity) *
    (size.channels ?? 1) *
    (ring.layout !== "messages" && movesSingly(style) ? SINGLE_COST : 1);
  const share = samples / sketches.reduce((sum, sketch) => sum + costOf(sketch), 0);
  // Multiples of the golden ratio spread evenly, and fall in step with none of the loops that made the list.
  return sketches.filter((_, index) => ((index + 1) * 0.618_033_988_75) % 1 < share || index === sketches.length >> 1);
}
