import { isThenable } from "../../core/caller.js";
import { Driver, type Moved } from "../../core/driver.js";
import { settled, TIMED_OUT } from "../../core/guard.js";
import type { Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import { getSample, isChunk, type Shape } from "../../spec/chunks.js";
import { layoutOf } from "../../spec/layouts.js";
import { isMovable, isSingle } from "../../spec/offered.js";
import { BatchGuard, type Pausing } from "./batch-guard.js";
import { framesOf, JUNK, lengthOfMessage, sourceOf, targetFor, wipe } from "./frames.js";
import type { RingModule } from "./module.js";
import type { Construction } from "./plan.js";
import type { WaitDetector } from "./waits.js";

/** A guess at one call of the contract. In its code, `ring` is the side's object. */
export interface CallGuess {
  readonly side: Role;
  readonly call: Call;
  readonly code: string;
}

export interface TrialStep extends CallGuess {
  /** Frames to move or skip, or an index. A call that moves one is repeated, until it throws or gives nothing. */
  readonly count: number;
  /** A call that could move many is repeated too. */
  readonly oneByOne?: boolean;
  /** The bytes in a message, in place of the usual few. */
  readonly length?: number;
  /** Which consumer makes it. */
  readonly by?: number;
}

export interface TrialRing {
  readonly construction: Construction;
  readonly shape: Shape;
  readonly capacity: number;
  readonly consumers?: number;
}

/** Some calls on a new ring. It ends at the first that blocks. */
export interface Trial extends TrialRing {
  readonly steps: readonly TrialStep[];
  /** What to put, in place of the numbered frames. */
  readonly samples?: readonly unknown[];
}

/** What one step did. */
export class Observation {
  /** How its last call ended. */
  outcome: "returned" | "threw" | "blocked" | "not made" = "not made";
  /** What each call that returned gave. */
  readonly results: unknown[] = [];
  /** What its targets held afterwards: the number of each frame, and its first sample. */
  readonly frames: number[] = [];
  readonly samples: unknown[] = [];
  /** The sum of what the driver made of the results. */
  moved = 0;
  gavePromise = false;

  get result(): unknown {
    return this.results.at(-1);
  }
}

/** The processor time after which a call is taken never to return: in a trial of a few calls, and in any other. */
const SHORT_TRIAL_MS = 200;
const LONG_TRIAL_MS = 2000;
/** A promise is pending if it outlasts this many short timers. One long timer could overtake the ring's own. */
const TIMERS = 5;
const TIMER_MS = 5;
const ANY_OFFERS = { producer: [], consumer: [], bareFrames: false };

const keyOf = ({ construction, shape }: Trial, { code }: TrialStep): string =>
  `${construction.create} ${shape.layout} ${code}`;

async function settle(promise: Promise<number>, seen: Observation): Promise<void> {
  try {
    for (let timer = 0; timer < TIMERS; timer++) {
      const moved = await settled(promise, TIMER_MS);
      if (moved === TIMED_OUT) continue;
      seen.moved += moved;
      seen.outcome = "returned";
      return;
    }
  } catch {
    seen.outcome = "threw";
  }
}

/** Plays trials through the driver. Whatever a wrong guess does, it only ends its own trial. */
export class TrialRunner {
  readonly #guard: BatchGuard;
  /** The guesses that have hung in a search. Each costs its whole limit, so it is not made again. */
  readonly #hung = new Set<string>();

  constructor(
    readonly module: RingModule,
    private readonly waits: WaitDetector,
    onProgress: () => void,
  ) {
    this.#guard = new BatchGuard(onProgress);
  }

  async run(trial: Trial): Promise<Observation[]> {
    let seen: Observation[] = [];
    const calls = trial.steps.reduce((sum, { count }) => sum + Math.abs(count), 0);
    await this.#guard.each([trial], calls < 100 ? SHORT_TRIAL_MS : LONG_TRIAL_MS, () =>
      this.#play(trial, (seen = trial.steps.map(() => new Observation()))),
    );
    return seen;
  }

  /** The first candidate whose trial is accepted. */
  async first<T>(
    candidates: readonly T[],
    trialOf: (candidate: T) => Trial | undefined,
    accepts: (seen: Observation[], candidate: T) => boolean,
  ): Promise<T | undefined> {
    let found: T | undefined;
    let last: { trial: Trial; seen: Observation[] } | undefined;
    const [play, hung] = [this.#play.bind(this), this.#hung];
    const onHang = (): void => {
      const step = last?.trial.steps[last.seen.findIndex(({ outcome }) => outcome === "blocked")];
      if (last && step) hung.add(keyOf(last.trial, step));
    };
    await this.#guard.each(
      candidates,
      SHORT_TRIAL_MS,
      function* (candidate) {
        const trial = trialOf(candidate);
        if (!trial || trial.steps.some((step) => hung.has(keyOf(trial, step)))) return false;
        const seen = trial.steps.map(() => new Observation());
        last = { trial, seen };
        yield* play(trial, seen);
        if (accepts(seen, candidate)) found = candidate;
        return found !== undefined;
      },
      onHang,
    );
    return found;
  }

  /** What a function of the user's code gives for each item, without those for which it throws or hangs. */
  async collect<T, U>(items: readonly T[], evaluate: (item: T) => U[]): Promise<U[]> {
    const found: U[] = [];
    const { waits } = this;
    // oxlint-disable-next-line require-yield -- nothing here is awaited
    await this.#guard.each(items, LONG_TRIAL_MS, function* (item) {
      waits.reset();
      try {
        found.push(...evaluate(item));
      } catch {}
    });
    return found;
  }

  /** Makes a ring, and gives the objects of its producer and its consumers. */
  open({ construction, shape: { channels }, capacity, consumers = 1 }: TrialRing): unknown[] {
    const size = { capacity, channels, consumers };
    const handle = this.module.evaluate(construction.create, size);
    const attach = (side: Role, index: number): unknown =>
      this.module.evaluate(construction[side], {
        ...size,
        handle: construction.isShared ? structuredClone(handle) : handle,
        index,
      });
    return [attach("producer", 0), ...Array.from({ length: consumers }, (_, index) => attach("consumer", index))];
  }

  *#play(trial: Trial, seen: Observation[]): Pausing {
    const { shape, capacity } = trial;
    let objects: unknown[];
    this.waits.reset();
    try {
      objects = this.open(trial);
    } catch {
      return;
    }
    let written = 0;
    for (const [place, step] of trial.steps.entries()) {
      const ring = objects[step.side === "producer" ? 0 : 1 + (step.by ?? 0)];
      const side = { [step.call.name]: this.module.evaluate(step.code, { ring, capacity, channels: shape.channels }) };
      const driver = new Driver({ layout: shape.layout, offers: ANY_OFFERS, ranges: false }, shape, side);
      yield* this.#step(driver, step, seen[place], written, trial.samples);
      if (seen[place].outcome === "blocked") return;
      if (step.call.effect === "put") written += step.count;
    }
  }

  *#step(driver: Driver, step: TrialStep, seen: Observation, first: number, samples: Trial["samples"]): Pausing {
    const { call } = step;
    const { shape } = driver;
    if (!isMovable(call)) return yield* this.#call(driver, seen, () => driver.ask(call, step.count, 0));
    const isRepeated = call.effect !== "look" && (step.oneByOne || isSingle(call));
    const count = isRepeated || call.effect === "look" ? 1 : step.count;
    for (let done = 0; done < (isRepeated ? step.count : 1); done++) {
      if (call.effect === "put") {
        const length = layoutOf(shape).hasLengths ? (step.length ?? lengthOfMessage(first + done)) : count;
        const source = sourceOf(shape, first + done, length, samples);
        yield* this.#call(driver, seen, () => driver.move(call, source, length));
        if (isChunk(shape, source)) wipe(shape, source);
      } else {
        const target = targetFor(shape, count);
        yield* this.#call(driver, seen, () => driver.move(call, target, call.effect === "look" ? step.count : count));
        if (!isChunk(shape, target)) return void seen.frames.push(JUNK);
        seen.frames.push(...framesOf(shape, target, count, driver.length));
        for (let index = 0; index < count; index++) seen.samples.push(getSample(shape, target, index, 0));
        if (!samples && (seen.frames.at(-1) as number) < 0) return;
      }
      if (seen.outcome !== "returned") return;
    }
  }

  *#call(driver: Driver, seen: Observation, make: () => Moved): Pausing {
    // It stays so if the guard has to stop the call.
    seen.outcome = "blocked";
    this.waits.reset();
    try {
      const moved = make();
      if (isThenable(moved)) {
        seen.gavePromise = true;
        yield settle(moved, seen);
      } else {
        seen.moved += moved;
        seen.outcome = "returned";
      }
    } catch {
      seen.outcome = "threw";
    }
    if (this.waits.hasWaited) seen.outcome = "blocked";
    if (seen.outcome === "returned") seen.results.push(driver.result);
  }
}
