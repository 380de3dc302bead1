import type { Effort } from "../../../spec/stage.js";

/** How far the search goes. */
export interface SearchBounds {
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
  /** How often in one schedule a thread may be held up past its time-out while another could go on. */
  readonly delays: number;
  /** The work that each scenario gets at first. One unit is a few microseconds. */
  readonly firstPass: number;
  /** The work of all of them together. As it runs out, a scenario is sooner searched up to one switch instead. */
  readonly firstPasses: number;
  /** The work that the scenarios which need more then share. One that needs more still is searched up to a few switches. */
  readonly secondPass: number;
  /** The work for each scenario with three threads of one side, which shares no budget with the others. */
  readonly threeRivals: number;
  /** How many samples the costly scenarios of a ring that cannot be made small may move together. */
  readonly largeSamples: number;
  /** At how many capacities a ring also starts with its counters just short of their limits. */
  readonly agedCapacities: number;
  /** How many long scenarios are sampled for two threads, how many for more, and the most schedules of each. */
  readonly sampled: { readonly ofTwo: number; readonly ofMore: number; readonly schedules: number };
}

export const BOUNDS: Readonly<Record<Effort, SearchBounds>> = {
  quick: {
    capacity: 2,
    deepCapacity: 1,
    everyFill: false,
    everyPairing: false,
    units: [301],
    delays: 1,
    firstPass: 2000,
    firstPasses: 200_000,
    secondPass: 20_000,
    threeRivals: 10_000,
    largeSamples: 500_000,
    agedCapacities: 0,
    sampled: { ofTwo: 2, ofMore: 6, schedules: 10 },
  },
  default: {
    capacity: 4,
    deepCapacity: 2,
    everyFill: false,
    everyPairing: false,
    units: [301, 128, 64],
    delays: 1,
    firstPass: 5000,
    firstPasses: 1_500_000,
    secondPass: 1_000_000,
    threeRivals: 1_000_000,
    largeSamples: 4_000_000,
    agedCapacities: 1,
    sampled: { ofTwo: 6, ofMore: 32, schedules: 16 },
  },
  thorough: {
    capacity: 4,
    deepCapacity: 4,
    everyFill: true,
    everyPairing: true,
    units: [301, 128, 64, 17, 320, 1101],
    delays: 2,
    firstPass: 20_000,
    firstPasses: Infinity,
    secondPass: 20_000_000,
    threeRivals: 20_000_000,
    largeSamples: 40_000_000,
    agedCapacities: 3,
    sampled: { ofTwo: 80, ofMore: 200, schedules: 100 },
  },
};
