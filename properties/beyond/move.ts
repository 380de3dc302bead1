import { allocateChunk, type Chunk, framesIn, type Lane } from "../../spec/chunks.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { Consumer, Producer } from "../../spec/contract.js";
import { showValue } from "../../spec/phrases.js";
import { laneLiteral } from "../explain/literals.js";
import { literal } from "../../core/data/values.js";
import { chunkOf, type FrameId, firstFrames, holdsFrames } from "./frames.js";
import { frameToPush, isPut, movesOneFrame, PUTS, TAKES } from "./movers.js";
import { assertRead, chunkLiteral } from "./script.js";
import { type Session, toGive } from "./session.js";

/** One call that moves frames, and its words in a trace. */
export class Move {
  /** How many frames the ring says that it moved. */
  moved = 0;
  /** For a read, those frames. */
  frames: Chunk = [];

  /** @param side By default the first producer or consumer. */
  constructor(
    private readonly session: Session,
    readonly via: string,
    readonly side: Producer & Consumer = isPut(via) ? session.producer : session.consumer,
    private readonly shape = session.shape,
  ) {}

  put(source: Chunk, note = ""): this {
    const { session, via, side, shape } = this;
    const { ring } = session;
    const put = (): number => PUTS[via](side as Required<Producer>, shape, source, ring);
    const code = (): string =>
      `producer.${via}(${via === "push" ? this.#frameLiteral(source) : chunkLiteral(shape, source)})`;
    if (via === "writeSlices") session.script.giveUp();
    const show = (count: number): string => showValue(this.#asResult(count));
    this.moved = session.call({ text: `${via}(${this.#showFrames(source)})${note}`, code }, put, show);
    return this;
  }

  take(count: number, note = ""): this {
    const { session, via, side, shape } = this;
    const { ring } = session;
    const target = allocateChunk(shape, count);
    const take = (): Chunk => firstFrames(shape, target, TAKES[via](side as Required<Consumer>, shape, target, ring));
    const text = `${via}(${movesOneFrame(via) ? "" : count})${note}`;
    const code = (): string =>
      via === "pop"
        ? "consumer.pop()"
        : `consumer.read((target = ${chunkLiteral(shape, allocateChunk(shape, count))}))`;
    if (via === "readSlices") session.script.giveUp();
    this.frames = session.call({ text, code }, take, (frames) => this.#showFrames(frames));
    this.moved = framesIn(shape, this.frames);
    return this;
  }

  expectCount(clause: ClauseId | undefined, count: number): void {
    this.session.expect(clause, this.moved === count, () => toGive(this.#asResult(count)));
  }

  expectFrames(clause: ClauseId | undefined, ids: readonly FrameId[], holds = this.gave(ids)): void {
    this.session.expect(clause, holds, () => {
      const due = chunkOf(this.shape, ids);
      const popped = ids.length === 0 ? "undefined" : this.#frameLiteral(due);
      const assertion =
        this.via === "pop" ? `assert.equal(String(result), String(${popped}));` : assertRead(this.shape, due);
      return { expected: this.#showFrames(due), assertion };
    });
  }

  gave(ids: readonly FrameId[]): boolean {
    return holdsFrames(this.shape, this.frames, ids);
  }

  #asResult(count: number): number | boolean {
    return ["write", "writeSlices"].includes(this.via) ? count : count > 0;
  }

  #frameLiteral(chunk: Chunk): string {
    const frame = frameToPush(this.shape, chunk, this.session.ring);
    return typeof frame === "object" ? laneLiteral(this.shape.element, frame as Lane) : literal(frame);
  }

  #showFrames(chunk: Chunk): string {
    const { shape, session } = this;
    if (!movesOneFrame(this.via)) return showValue(chunk);
    return showValue(framesIn(shape, chunk) === 0 ? undefined : frameToPush(shape, chunk, session.ring));
  }
}
