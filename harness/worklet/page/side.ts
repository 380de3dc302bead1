import type { RingFunctions } from "../../../spec/adapter.js";
import type { Consumer, Producer } from "../../../spec/contract.js";
import { describeThrown } from "../../../spec/errors.js";
import { showValue } from "../../../spec/phrases.js";
import { Random } from "../../../spec/random.js";
import { type Activity, ThreadStatus } from "./status.js";
import { isProducer, type WorkletJob, type WorkletProblem, type BrowserThread } from "./job.js";
import { type Lanes, type Move, type MoveName, movesOf } from "./moves.js";
import { bitsOfValue, Signal } from "./signal.js";

/** The default export of the user's bundle. It runs the module, and hands its exports to `receive`. */
export type BrowserBundle = (receive: (exports: { default: Adapter }) => void) => Promise<void>;

type Adapter = RingFunctions & { default?: Adapter; variants?: Record<string, object> };

/** How often each way of moving is drawn. One frame at a time is slow, and ten minutes are many frames. */
const WEIGHTS: Readonly<Record<MoveName, number>> = {
  write: 24,
  read: 24,
  writeSlices: 7,
  readSlices: 7,
  push: 1,
  pop: 1,
};

/** Calls that change nothing. Other stages judge their answers; here they only have to work in this thread. */
const QUERIES = ["available", "isEmpty", "isFull", "peerClosed", "peek", "at", "skip"] as const;
/** Calls that change nothing while nothing has been written. */
const WHILE_EMPTY = ["touch", "flush", "clear"] as const;

/** Thrown by the harness, to tell it from what the ring throws. */
class Found {
  constructor(readonly problem: WorkletProblem) {}
}

/** One thread's end of the ring under test, with the signal that must pass through it. */
export class WorkletSide {
  readonly status: ThreadStatus;
  readonly peer: ThreadStatus;
  readonly isProducer: boolean;
  readonly random: Random;
  readonly #signal: Signal;
  readonly #offered: readonly string[];
  readonly #draws: MoveName[];
  #calls = {} as Record<string, (argument?: number) => unknown>;
  #moves = {} as Record<MoveName, Move>;
  /** In the ring's frames, as all counts here are. */
  position = 0;

  constructor(
    readonly job: WorkletJob,
    statusMemory: SharedArrayBuffer,
    thread: BrowserThread,
  ) {
    this.status = new ThreadStatus(statusMemory, thread);
    this.peer = new ThreadStatus(statusMemory, thread === "worker" ? "worklet" : "worker");
    this.isProducer = isProducer(job.run, thread);
    this.random = new Random(job.run.seed, Number(this.isProducer));
    this.#signal = new Signal(job.run.seed);
    this.#offered = this.isProducer ? job.offers.producer : job.offers.consumer;
    this.#draws = this.#offered.flatMap((call) => new Array(WEIGHTS[call as MoveName] ?? 0).fill(call));
  }

  get remaining(): number {
    const { run, request } = this.job;
    return (run.frames * run.channels) / request.channels - this.position;
  }

  async load(bundle: BrowserBundle): Promise<RingFunctions> {
    let adapter = {} as Adapter;
    this.status.enter("loading the module");
    await bundle((exports) => {
      adapter = exports.default.default ?? exports.default;
    });
    this.status.leave();
    return { ...adapter, ...(this.job.variant === undefined ? {} : adapter.variants?.[this.job.variant]) };
  }

  during<T>(activity: Activity, work: () => T): T {
    this.status.enter(activity);
    const result = work();
    this.status.leave();
    return result;
  }

  attach(adapter: RingFunctions, handle: unknown): void {
    const call = this.isProducer ? "attachProducer" : "attachConsumer";
    const side = this.during(call, () => adapter[call](handle, 0));
    this.#calls = side as Record<string, () => unknown>;
    this.#moves = movesOf(side as Required<Producer & Consumer>, this.job);
    for (const idle of WHILE_EMPTY) this.#callIfOffered(idle);
  }

  /** Lanes in the ring's layout. */
  allocate(frames: number): Lanes {
    const { channels } = this.job.request;
    if (this.job.layout !== "planar") return [new Float32Array(frames * channels)];
    return Array.from({ length: channels }, () => new Float32Array(frames));
  }

  /** Puts the next `count` frames of the signal in `lanes`. */
  generate(lanes: Lanes, count: number): void {
    const { channels } = this.job.request;
    this.#signal.fill(lanes, this.position * channels, count * channels);
  }

  /** Checks that `lanes` start with the last `count` frames that this side should have read. */
  verify(lanes: Lanes, count: number): void {
    const { channels } = this.job.request;
    const first = (this.position - count) * channels;
    const right = this.#signal.matches(lanes, first, count * channels);
    if (right === count * channels) return;
    const bits = bitsOfValue(lanes[right % lanes.length][Math.floor(right / lanes.length)]);
    throw new Found({ kind: "wrong sample", index: first + right, bits });
  }

  /** One try at moving up to `wanted` frames, by one of the calls that the ring offers. Returns how many moved. */
  move(lanes: Lanes, from: number, wanted: number): number {
    const asked = Math.min(wanted, this.#mostAtOnce());
    if (asked === 0) return 0;
    const call = this.random.pick(this.#draws);
    this.status.enter(call);
    const moved = this.#moves[call](lanes, from, asked) as number;
    this.status.leave();
    if (!(Number.isInteger(moved) && moved >= 0 && moved <= asked)) {
      throw new Found({ kind: "wrong count", call, asked, gave: showValue(moved) });
    }
    this.position += moved;
    this.status.position = this.position;
    return moved;
  }

  query(): void {
    for (const call of QUERIES) this.#callIfOffered(call);
  }

  /** Ends a run in which every frame has moved. */
  finish(): void {
    if (!this.isProducer && this.move(this.allocate(1), 0, 1) > 0) {
      throw new Found({ kind: "surplus", call: this.status.call });
    }
    this.#callIfOffered("close");
  }

  problemOf(thrown: unknown): WorkletProblem {
    if (thrown instanceof Found) return thrown.problem;
    return { kind: "threw", call: this.status.call, text: describeThrown(thrown), stack: `${Object(thrown).stack}` };
  }

  #callIfOffered(call: Activity): void {
    if (!this.#offered.includes(call)) return;
    this.during(call, () => (call === "at" || call === "skip" ? this.#calls[call](0) : this.#calls[call]()));
  }

  #mostAtOnce(): number {
    const { whenFull, whenShort, holds, releaseEvery } = this.job;
    // Beyond half of the ring, two sides that move all or nothing could each wait for the other.
    const most = whenFull === "reject" || whenShort === "reject" ? Math.ceil((holds - releaseEvery + 1) / 2) : Infinity;
    if (!this.isProducer || whenFull !== "overwrite") return most;
    // Every sample is to arrive, so a ring that would overwrite is only given what it has room for.
    const released = Math.floor(this.peer.position / releaseEvery) * releaseEvery;
    const room = Math.min(most, holds - (this.position - released));
    // Holding back counts as a try, or a ring that has lost data would look like a producer that is not running.
    if (room === 0) this.during(this.status.call, () => {});
    return room;
  }
}
