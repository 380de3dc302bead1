import type { Deadline } from "../../core/deadline.js";
import { guarded, TIMED_OUT } from "../../core/guard.js";
import { clauseOfThrown, showThrow } from "../../spec/errors.js";
import { counted, grouped } from "../../spec/phrases.js";
import { Random } from "../../spec/random.js";
import type { Effort, Finding, StageContext } from "../../spec/stage.js";
import { channelsFor, openRing } from "../../spec/subject.js";
import { bytesAllocatedBy } from "./allocation-meter.js";
import { awaitCompiler, codeBytes } from "./compiler.js";
import { type Garbage, GarbageFilter } from "./garbage.js";
import { CallList, type PreparedCall } from "./call-list.js";
import { Sampler } from "./sampler.js";
import { capacityFor, longestFor, type AllocationWorkload } from "./workloads.js";

/** How many rounds in a row must be free of garbage. */
const CLEAN_ROUNDS: Readonly<Record<Effort, number>> = { quick: 4, default: 16, thorough: 64 };
/** After this many rounds the ring is as warm as it gets. */
const WARMING_ROUNDS = 16;
const MOST_ROUNDS = 400;
/** A round with garbage is run this many times more, since optimised code may do without it. */
const REPEATS = 5;
/** Garbage in fewer warm rounds than this is put down to the engine, which allocates as it compiles. */
const DIRTY_ROUNDS = 3;
/** Where a round allocates more than this, boxed numbers included, only its beginning is sampled. */
const SAMPLED_BYTES = 150_000;
const FEWEST_SAMPLED_STEPS = 9;
/** Too large for an ordinary object. */
const LARGE_BYTES = 16_000;
/** Installing compiled code allocates a few objects, inside whichever call is running. */
const MOST_COMPILER_OBJECTS = 60;
const ROUND_LIMIT_MS = 2500;

/** The calls of one round that were sampled, and what they left behind. */
interface Round {
  readonly steps: readonly PreparedCall[];
  readonly garbage: readonly Garbage[];
  /** Something was left out of `garbage` that may have been the compiler's, so the round does not count as clean. */
  readonly isDoubtful: boolean;
}

export type AllocationResult =
  | { readonly kind: "clean"; readonly calls: number }
  | { readonly kind: "failed"; readonly finding: Finding }
  | { readonly kind: "stopped"; readonly why: string };

class Stopped extends Error {}
class GavePromise extends Error {}

/** An array that only grows is copied to one half as long again, ever more seldom. */
function growthIn(rounds: readonly Round[]): Garbage | undefined {
  const large = rounds.flatMap(({ garbage }) => garbage.filter(({ example }) => example.bytes >= LARGE_BYTES));
  return large.find((last, index) => {
    const before = large.slice(0, index).filter(({ call }) => call === last.call);
    const [first, second] = before.slice(-2).map(({ example }) => example.bytes);
    return second >= 1.4 * first && last.example.bytes >= 1.4 * second;
  });
}

/** Runs one workload on one ring until it is seen to be clean, or to allocate however warm it is. */
class AllocationCheck {
  /** Once the ring has been made. */
  list: CallList | undefined;
  readonly #rounds: Round[] = [];
  #calls = 0;
  /** What the last calls allocated, on average. */
  #bytesAStep = 0;

  constructor(
    private readonly context: StageContext,
    private readonly workload: AllocationWorkload,
    private readonly sampler: Sampler,
    private readonly deadline: Deadline,
  ) {}

  run(): AllocationResult {
    const { ring: subject, effort } = this.context;
    const filter = new GarbageFilter(subject, this.sampler);
    const nextSteps = this.#open();
    const first = nextSteps();
    this.#guard(() => this.#drive(first));
    let needed = CLEAN_ROUNDS[effort];
    for (let clean = 0; clean < needed; ) {
      if (this.#rounds.length >= MOST_ROUNDS) throw new Stopped("its garbage could not be told from the compiler's");
      // Sampling ends with a full collection, which empties V8's caches, and a ring's first calls then fill them again.
      // So once a ring is suspect, a round that is not sampled comes first.
      if (this.#rounds.slice(WARMING_ROUNDS).some(({ garbage }) => garbage.length > 0)) {
        const unsampled = nextSteps();
        this.#guard(() => this.#drive(unsampled));
      }
      const steps = nextSteps();
      // Long enough for an array that has been growing all along to be copied again.
      if (clean === 0) needed = Math.max(CLEAN_ROUNDS[effort], (0.6 * this.#calls) / steps.length);
      const round = this.#sample(steps, filter);
      this.#rounds.push(round);
      // Code that is not yet optimised boxes so many numbers that too little of a round is sampled to tell.
      const isTelling = round.steps.length === steps.length || this.#rounds.length > WARMING_ROUNDS / 2;
      clean = round.garbage.length > 0 ? 0 : clean + Number(isTelling && !round.isDoubtful);
      const grown = growthIn(this.#rounds);
      if (grown) return this.#failure(grown, `keeps growing an array, now of ${grouped(grown.example.bytes)} bytes,`);
      const steady = this.#steadyGarbage();
      if (steady) return this.#failure(steady, this.#describe(steady, round));
      const isGrowing = round.garbage.some(({ example }) => example.bytes >= LARGE_BYTES);
      if (round.garbage.length === 0 || isGrowing || this.#rounds.length > WARMING_ROUNDS) continue;
      this.#guard(() => {
        for (let repeat = 0; repeat < REPEATS; repeat++) this.#drive(steps);
      });
    }
    return { kind: "clean", calls: this.#calls };
  }

  /** Gives the function that composes the next round. */
  #open(): () => PreparedCall[] {
    const { ring: subject, seed } = this.context;
    const size = { capacity: capacityFor(subject, this.workload), channels: channelsFor(subject, [2])[0] };
    const ring = openRing(subject, size);
    const list = (this.list = new CallList(subject, ring));
    const { capacity } = ring;
    const compose = this.workload.start({
      list,
      capacity,
      random: new Random(seed),
      longest: longestFor(subject, capacity, size.channels),
    });
    return () => {
      compose();
      return list.prepared.splice(0);
    };
  }

  #sample(all: readonly PreparedCall[], filter: GarbageFilter): Round {
    const steps = all.slice(0, Math.max(FEWEST_SAMPLED_STEPS, SAMPLED_BYTES / this.#bytesAStep));
    const rest = all.slice(steps.length);
    let found: Garbage[] = [];
    let hasCompiled = false;
    this.#guard(() => {
      const allocations = this.sampler.allocationsOf(() => {
        const before = codeBytes();
        this.#drive(steps);
        hasCompiled = codeBytes() > before;
      });
      // What is allocated on the way to native code is ours.
      found = this.context.source.native ? [] : filter.garbageIn(allocations);
      this.#drive(rest);
    });
    const mayBeCompilers = ({ objects, example }: Garbage): boolean =>
      hasCompiled && objects <= MOST_COMPILER_OBJECTS && objects < steps.length / 20 && example.bytes < LARGE_BYTES;
    const garbage = found.filter((each) => !mayBeCompilers(each));
    return { steps, garbage, isDoubtful: garbage.length < found.length };
  }

  #drive(steps: readonly PreparedCall[]): void {
    if (steps.length === 0) return;
    let hasEnded = false;
    this.#bytesAStep = bytesAllocatedBy(() => void (hasEnded = this.list?.run(steps) === true)) / steps.length;
    if (!hasEnded) throw new GavePromise();
    this.#calls += steps.length;
  }

  #guard(work: () => void): void {
    if (this.deadline.hasPassed) throw new Stopped("the time ran out");
    this.context.progress(`allocation ${this.workload.text}: ${counted(this.#calls, "call")}`);
    if (guarded(work, ROUND_LIMIT_MS) === TIMED_OUT) {
      throw new Stopped(`${this.list?.current?.name} was too slow to measure, or did not return`);
    }
    awaitCompiler();
  }

  /** The garbage of the last round, from a call that has left some in several warm rounds. */
  #steadyGarbage(): Garbage | undefined {
    const warm = this.#rounds.slice(WARMING_ROUNDS);
    const isSteady = ({ call }: Garbage): boolean =>
      warm.filter(({ garbage }) => garbage.some((other) => other.call === call)).length >= DIRTY_ROUNDS;
    return warm.at(-1)?.garbage.find(isSteady);
  }

  #describe({ call, objects, bytes }: Garbage, { steps }: Round): string {
    const calls = steps.filter((step) => step.call === call || step.call.follows === call.name).length;
    if (objects >= 0.8 * calls) return `allocates about ${counted(bytes / calls, "byte")} a call`;
    return `allocates ${counted(bytes / objects, "byte")} about once in ${counted(Math.max(2, calls / objects), "call")}`;
  }

  #failure({ call, example, bytes }: Garbage, what: string): AllocationResult {
    const maker = example.functions.at(-1);
    const where = maker && maker !== call.name ? `, in ${maker}` : "";
    const finding: Finding = {
      clause: "realtime.no-allocation",
      status: "fail",
      message: `${call.name} ${what} ${this.workload.text}${where}. It still does after ${counted(this.#calls, "call")}.`,
      location: this.context.locate({ stack: example.frame }),
      figures: { calls: this.#calls, bytesARound: Math.round(bytes) },
      replay: { workload: this.workload.id },
    };
    return { kind: "failed", finding };
  }
}

export function checkAllocation(
  context: StageContext,
  workload: AllocationWorkload,
  deadline: Deadline,
): AllocationResult {
  context.announce({ workload: workload.id });
  const sampler = new Sampler();
  const check = new AllocationCheck(context, workload, sampler, deadline);
  try {
    return check.run();
  } catch (error) {
    if (error instanceof Stopped) return { kind: "stopped", why: error.message };
    const doing = check.list?.current?.name ?? "Making the ring";
    const failure = { status: "fail", replay: { workload: workload.id } } as const;
    if (error instanceof GavePromise) {
      const message = `${doing} gives a promise, and both making one and waiting for it allocate.`;
      return { kind: "failed", finding: { ...failure, clause: "realtime.no-allocation", message } };
    }
    const message = `${doing} ${showThrow(error)} (${workload.text})`;
    return {
      kind: "failed",
      finding: { ...failure, clause: clauseOfThrown(error), message, location: context.locate(error) },
    };
  } finally {
    sampler.close();
  }
}
