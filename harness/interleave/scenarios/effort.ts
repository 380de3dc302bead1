import type { Effort } from "../../../spec/stage.js";

/** How far the search goes. */
export interface Bounds {
  /** Rings that hold up to this many frames are tried at every position. */
  readonly capacity: number;
  /** Up to this capacity they also get sequences of calls, signals and a third thread. */
  readonly deepCapacity: number;
  /** Whether rings start at every fill level, and not only empty and full. */
  readonly everyFill: boolean;
  /** Whether each sequence of one side meets each of the other's, and not just one of them. */
  readonly everyPairing: boolean;
  /** The lengths of the long chunks, which reach a ring's bulk paths. */
  readonly units: readonly number[];
  /** A scenario with more states than this is searched only up to some number of thread switches. */
  readonly states: number;
  /** How often in one schedule a thread may be held up past its time-out while another could go on. */
  readonly delays: number;
}

export const BOUNDS: Readonly<Record<Effort, Bounds>> = {
  quick: { capacity: 2, deepCapacity: 1, everyFill: false, everyPairing: false, units: [129], states: 2000, delays: 1 },
  default: { capacity: 4, deepCapacity: 2, everyFill: false, everyPairing: false, units: [129, 256], states: 30_000, delays: 1 },
  thorough: {
    capacity: 4,
    deepCapacity: 4,
    everyFill: true,
    everyPairing: true,
    units: [129, 256, 601],
    states: 300_000, delays: 2,
  },
};
