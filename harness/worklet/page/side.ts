import type { TestStream } from "../../../core/data/stream.js";
import { Driver, type Moved } from "../../../core/driver.js";
import { sideCallsOf } from "../../../core/side-calls.js";
import type { RingFunctions } from "../../../spec/adapter.js";
import type { Role } from "../../../spec/call-spec.js";
import type { Call } from "../../../spec/calls.js";
import { allocateChunk, type Chunk, framesIn, getSample, planesOf } from "../../../spec/chunks.js";
import { describeThrown } from "../../../spec/errors.js";
import { isSingle, mayBlock, offeredCalls } from "../../../spec/offered.js";
import { showValue } from "../../../spec/phrases.js";
import { Random } from "../../../spec/random.js";
import { type BrowserThread, returnsAtOnce, roleOf, streamOf, type WorkletJob, type WorkletProblem } from "./job.js";
import { type Activity, ThreadStatus } from "./status.js";

/** The default export of the user's bundle. It runs the module, and hands its exports to `receive`. */
export type BrowserBundle = (receive: (exports: { default: Adapter }) => void) => Promise<void>;

type Adapter = RingFunctions & { default?: Adapter; variants?: Record<string, object> };

/** How often a way of moving is drawn. One frame at a time is slow, and ten minutes are many frames. */
function weightOf(call: Call): number {
  return isSingle(call) ? 1 : call.isBasic && call.carrier === "array" ? 24 : 7;
}

/** Thrown by the harness, to tell it from what the ring throws. */
class Found {
  constructor(readonly problem: WorkletProblem) {}
}

/** One thread's end of the ring under test, with the stream that must pass through it. */
export class WorkletSide {
  readonly status: ThreadStatus;
  readonly peer: ThreadStatus;
  readonly isProducer: boolean;
  readonly random: Random;
  readonly stream: TestStream;
  readonly #role: Role;
  readonly #transfers: Call[];
  /** Calls that change nothing. Other stages judge their answers; here they only have to work in this thread. */
  readonly #queries: Call[];
  #driver!: Driver;
  /** In the ring's frames, as all counts here are. */
  position = 0;

  constructor(
    readonly job: WorkletJob,
    statusMemory: SharedArrayBuffer,
    thread: BrowserThread,
  ) {
    this.status = new ThreadStatus(statusMemory, thread);
    this.peer = new ThreadStatus(statusMemory, thread === "worker" ? "worklet" : "worker");
    this.#role = roleOf(job.run, thread);
    this.isProducer = this.#role === "producer";
    this.random = new Random(job.run.seed, Number(this.isProducer));
    this.stream = streamOf(job);
    this.#transfers = sideCallsOf(job.ring, this.#role)
      .transfers.filter((call) => thread === "worker" || returnsAtOnce(job.ring, call))
      .flatMap((call) => new Array<Call>(weightOf(call)).fill(call));
    this.#queries = offeredCalls(job.ring, this.#role).filter(({ effect }) =>
      ["count", "closed", "look", "skip"].includes(effect),
    );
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

  /** Also makes the calls that change nothing while nothing has been written. */
  attach(adapter: RingFunctions, handle: unknown): void {
    const { ring } = this.job;
    const call = this.isProducer ? "attachProducer" : "attachConsumer";
    this.#driver = new Driver(
      ring,
      this.stream.shape,
      this.during(call, () => adapter[call](handle, 0)),
    );
    this.#ask([
      ...offeredCalls(ring, this.#role, { effect: "none", gives: "nothing" }),
      sideCallsOf(ring, this.#role).discard,
    ]);
  }

  /** Checks that `chunk` starts with the last `count` frames that this side should have read. */
  verify(chunk: Chunk, count: number): void {
    const { stream } = this;
    const right = stream.matching(planesOf(stream.shape, chunk), 0, this.position - count, count);
    if (right === count) return;
    const frame = this.position - count + right;
    let channel = 0;
    while (getSample(stream.shape, chunk, right, channel) === stream.sampleAt(frame, channel)) channel++;
    throw new Found({
      kind: "wrong sample",
      frame,
      channel,
      sample: getSample(stream.shape, chunk, right, channel) as number,
    });
  }

  /** One try at moving up to `wanted` frames, by one of the calls that the ring offers. Gives how many moved. */
  move(chunk: Chunk, from: number, wanted: number): Moved {
    const call = this.random.pick(this.#transfers);
    const count = Math.min(wanted, this.#mostAtOnce(call));
    if (!isSingle(call)) return count === 0 ? 0 : this.#call(call, chunk, from, count);
    for (let done = 0; done < count; done++) {
      const moved = this.#call(call, chunk, from + done, 1);
      if (moved !== 1) return typeof moved === "number" ? done : moved.then((later) => done + later);
    }
    return count;
  }

  query(): void {
    this.#ask(this.#queries);
  }

  /** Ends a run in which every frame has moved. */
  finish(): void {
    const { ring } = this.job;
    const take = !this.isProducer && this.#transfers.find((call) => returnsAtOnce(ring, call));
    if (take && this.#call(take, allocateChunk(this.stream.shape, 1), 0, 1) === 1) {
      throw new Found({ kind: "surplus", call: take.name });
    }
    this.#ask([sideCallsOf(ring, this.#role).close]);
  }

  problemOf(thrown: unknown): WorkletProblem {
    if (thrown instanceof Found) return thrown.problem;
    return { kind: "threw", call: this.status.call, text: describeThrown(thrown), stack: `${Object(thrown).stack}` };
  }

  #call(call: Call, chunk: Chunk, from: number, count: number): Moved {
    this.status.enter(call.name);
    // Where it can, the ring gets the very arrays that the browser gave to `process`.
    const moved = this.#driver.move(
      call,
      chunk,
      count,
      count === framesIn(this.stream.shape, chunk) ? undefined : from,
    );
    return typeof moved === "number"
      ? this.#moved(call, count, moved)
      : moved.then((later) => this.#moved(call, count, later));
  }

  #moved(call: Call, asked: number, moved: number): number {
    this.status.leave();
    if (!(Number.isInteger(moved) && moved >= 0 && moved <= asked)) {
      throw new Found({ kind: "wrong count", call: call.name, asked, gave: showValue(this.#driver.result) });
    }
    this.position += moved;
    this.status.position = this.position;
    return moved;
  }

  #ask(calls: readonly (Call | undefined)[]): void {
    for (const call of calls) {
      if (call && returnsAtOnce(this.job.ring, call)) void this.during(call.name, () => this.#driver.ask(call, 0));
    }
  }

  #mostAtOnce(call: Call): number {
    const { ring, holds, releaseEvery } = this.job;
    const { whenFull, whenShort } = ring;
    // Beyond half of the ring, two sides that move all or nothing could each wait for the other.
    const mayHoldOut = call.isWhole || whenShort === "reject" || whenFull === "reject" || whenFull === "pipe";
    const most = mayHoldOut || mayBlock(ring, call) ? Math.ceil((holds - releaseEvery + 1) / 2) : Infinity;
    if (!this.isProducer || (whenFull !== "overwrite" && whenFull !== "grow")) return most;
    // A ring that never refuses is only given what it has room for, so that it loses nothing and its memory is bounded.
    const released = Math.floor(this.peer.position / releaseEvery) * releaseEvery;
    const room = Math.min(most, (whenFull === "grow" ? 4 * holds : holds) - (this.position - released));
    // Holding back counts as a try, or a ring that has lost data would look like a producer that is not running.
    if (room === 0) this.during(this.status.call, () => {});
    return room;
  }
}
