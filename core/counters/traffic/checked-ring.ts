import type { Call } from "../../../spec/calls.js";
import { type Chunk, framesIn, planesOf } from "../../../spec/chunks.js";
import { timeOf } from "../../../spec/model/time.js";
import { Model } from "../../../spec/model.js";
import { isMovable, isSingle } from "../../../spec/offered.js";
import { callOf, countOf, type Op, sideOf } from "../../../spec/op.js";
import { counted } from "../../../spec/phrases.js";
import type { QueuePicture, TracedCall } from "../../../spec/results.js";
import { attachAll, type OpenRing, openRing, requestFor } from "../../../spec/subject.js";
import { type CallArguments, type Caller, callerOf } from "../../caller.js";
import { Driver, type DriverOptions, type Moved } from "../../driver.js";
import { SHOWN, showCall } from "../../trace.js";
import { Contents, lengthOfMessage, WrongResult } from "./contents.js";
import { expectResult, showResult } from "./results.js";
import type { TrafficPlan } from "./plan.js";

/** What has been asked of a ring so far. */
export interface TrafficTally {
  calls: number;
  /** Further calls, which were made in a loop of their own. */
  loopedCalls: number;
  /** The samples that it was offered, without those that sparse slices left out. */
  samples: number;
}

/** One ring, whose every call is held to the model. It costs the same after 2^32 frames as after one. */
export class CheckedRing {
  ring!: OpenRing;
  model: Model;
  /** How many frames have gone in. */
  written = 0;
  /** Set it to have each call noted. Most traces are never shown, so their text is put off. */
  trace: (() => TracedCall)[] | undefined;
  /** While it is above 1, slice calls fill only the frames whose position is a multiple of it. */
  fillsEvery = 1;
  /** Where the last put ended that left frames out. */
  sparseUpTo = 0;
  /** The call in progress. */
  op: Op;
  /** Makes the next call in place of the driver's own caller. */
  caller: Caller | undefined;
  readonly contents: Contents;
  readonly tally: TrafficTally = { calls: 0, loopedCalls: 0, samples: 0 };
  #drivers!: { readonly producer: Driver[]; readonly consumer: Driver[] };
  #checksEvery = 1;
  /** The blocks that the last walk has not come to. */
  #unwalked: unknown[] = [];

  /** @param period After how many frames the data repeats, if that matters. */
  constructor(
    readonly plan: TrafficPlan,
    period?: number,
  ) {
    const size = { ...plan.size, ...(plan.subject.threads === "broadcast" && { consumers: plan.size.consumers ?? 2 }) };
    this.model = new Model(plan.subject, size);
    this.contents = new Contents(plan.streamOf(period), plan.holds + 1);
    this.op = plan.style.uses[0];
    this.attach(openRing(plan.subject, size));
  }

  /** Goes on with these sides. */
  attach(ring: OpenRing): void {
    const instead = (): Caller | undefined => this.caller;
    const options: DriverOptions = {
      callerOf(call) {
        const own = callerOf(call);
        return (side, given) => (instead() ?? own)(side, given);
      },
    };
    const drive = (side: object): Driver => new Driver(this.plan.subject, ring.shape, side, options);
    this.ring = ring;
    this.#drivers = { producer: ring.producers.map(drive), consumer: ring.consumers.map(drive) };
  }

  /** The call in progress, as it would be written. */
  describe(op = this.op, written = this.written): string {
    const { contents, plan } = this;
    const [call, count] = [callOf(op), countOf(op)];
    const who = op.side === "producer" ? "producer." : op.by ? `consumer${op.by + 1}.` : "";
    if (call.effect !== "put") return who + showCall(call, { count: op.index ?? op.count, timeoutMs: 0 });
    if (plan.hasLengths) return showCall(call, { data: contents.showMessage(this.#numberOf(op, written)) });
    const data = isSingle(call) ? contents.showFrame(written) : contents.showFrames([{ first: written, count }]);
    return showCall(call, { data });
  }

  /** What should be queued. */
  picture(): QueuePicture {
    const queue = this.model.queueOf(this.op);
    const show = (number: number): string =>
      this.plan.hasLengths ? counted(lengthOfMessage(number), "byte") : this.contents.showFrame(number);
    return { capacity: this.ring.capacity, size: queue.size, oldest: queue.frames(SHOWN).map(show) };
  }

  /** Makes one call that the model allows. It throws `WrongResult`, or what the ring threw. */
  make(op: Op): Promise<void> | undefined {
    const call = callOf(op);
    if (call.side === "adapter") return void this.#replaceRing(op, call);
    const driver = this.#drivers[sideOf(op)][op.by ?? 0];
    const moved = this.#invoke(op, call, driver);
    this.caller = undefined;
    if (typeof moved === "number") return void this.#judge(op, call, driver, moved);
    return moved.then((settled) => this.#judge(op, call, driver, settled));
  }

  /**
   * The same for a put or a take that must move all that it asks for, in a queue whose frames follow each other. That
   * is most calls of a long stream, so the model is asked only about one that does anything else.
   */
  makeWhole(op: Op, call: Call, count: number): Promise<void> | undefined {
    const isPut = call.effect === "put";
    const driver = (isPut ? this.#drivers.producer : this.#drivers.consumer)[op.by ?? 0];
    const queue = this.model.queueOf(op);
    const moved = this.#invoke((this.op = op), call, driver);
    const isChecked = isPut || this.caller !== undefined;
    this.caller = undefined;
    if (typeof moved !== "number") return moved.then((settled) => this.#judge(op, call, driver, settled));
    if (moved !== count || !(isChecked || this.contents.startsWith(this.written - queue.size, count, isSingle(call)))) {
      return void this.#judge(op, call, driver, moved);
    }
    if (!isPut) return void queue.drop(count);
    for (const by of this.model.readers) this.model.queueOf({ by }).add({ first: this.written, count });
    this.model.written += count;
    this.written += count;
    return undefined;
  }

  #invoke(op: Op, call: Call, driver: Driver): Moved {
    const { contents, model } = this;
    const count = op.length ?? op.count ?? 1;
    this.tally.calls++;
    if (call.carrier === "slices") this.#thinSlices(op, call);
    if (call.carrier === "blocks") this.#checkBlocks(op, call);
    if (!isMovable(call)) {
      driver.format = model.format;
      return driver.ask(call, op.index ?? op.count, 0);
    }
    if (call.effect === "put") {
      driver.time = timeOf(op);
      if (call.carrier !== "slices" || this.fillsEvery === 1) this.tally.samples += count * this.plan.shape.channels;
      const { stream } = contents;
      if (call.carrier === "array" || op.length !== undefined)
        return driver.move(call, stream.chunk(this.written, count), count);
      return driver.move(call, stream.table, count, stream.frameOf(this.written));
    }
    if (isSingle(call)) return driver.move(call, contents.target, op.index ?? 0);
    return driver.move(call, contents.targetFor(count), count);
  }

  #withCallback(call: Call, callback: CallArguments["callback"]): void {
    this.caller = (side, given) => callerOf(call)(side, ((given.callback = callback), given));
  }

  /** In place nothing needs copying: a few frames of each call show where the slots are. */
  #thinSlices(op: Op, call: Call): void {
    const isPut = call.effect === "put";
    if (!this.#isSparse(op, call)) return;
    const start = isPut ? this.written : (this.model.queueOf(op).at(0) as number);
    if (isPut) [this.sparseUpTo, this.#checksEvery] = [start + countOf(op), this.fillsEvery];
    this.#withCallback(call, (slice: Chunk, done: number) =>
      this.contents.visitSparsely(slice, start + done, countOf(op) - done, this.#checksEvery, isPut),
    );
  }

  #isSparse(op: Op, { effect }: Call): boolean {
    if (effect === "put") return this.fillsEvery > 1;
    return this.sparseUpTo > 0 && (this.model.queueOf(op).at(0) ?? Infinity) < this.sparseUpTo;
  }

  #checkBlocks(op: Op, call: Call): void {
    const blocks = (this.#unwalked = [...this.model.queueOf(op).blocks()]);
    const { shape } = this.ring;
    this.#withCallback(call, (block: Chunk) => {
      const { first = 0, taken = 0, count = 0 } = blocks.shift() ?? {};
      const frames = framesIn(shape, block);
      if (frames !== count) throw new WrongResult(`a block of ${counted(frames, "frame")}`, `one of ${count}`);
      this.contents.expectFrames([{ first: first + taken, count }], planesOf(shape, block));
    });
  }

  #judge(op: Op, call: Call, driver: Driver, given: number): void {
    const { model, written } = this;
    const { effect, carrier } = call;
    const { result } = driver;
    const moved = carrier === "sample" ? (result === undefined ? 0 : model.frameSize) : given;
    if (carrier === "blocks" && this.#unwalked.length > 0)
      throw new WrongResult(`a walk that left out ${counted(this.#unwalked.length, "block")}`, "every block");
    const due = expectResult(this, op, driver, moved, carrier === "slices" && this.#isSparse(op, call));
    this.trace?.push(() => ({ call: this.describe(op, written), actual: showResult(this, call, due, result) }));
    if (effect !== "put") return model.apply(op, moved);
    model.apply(op, moved, this.#numberOf(op, written));
    // A ring that overwrites may report just the frames that it has kept.
    if (moved > 0) this.written += op.length ?? (model.neverRefuses ? countOf(op) : moved);
  }

  #replaceRing(op: Op, call: Call): void {
    const { subject } = this.plan;
    const request = requestFor(subject, this.model.size);
    this.attach(attachAll(subject, subject[call.name as "resizeRing"]?.(this.ring.handle, { ...request }), request));
    this.trace?.push(() => ({ call: this.describe(op) }));
    this.model = this.model.copy();
  }

  #numberOf({ length }: Op, written: number): number {
    return length === undefined ? written : this.contents.numberOfMessage(written, length);
  }
}
