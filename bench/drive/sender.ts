import { allocateChunk, copyFrames } from "../../spec/chunks.js";
import type { Chunk } from "../../spec/layouts.js";
import { showValue } from "../../spec/phrases.js";
import { type ChunkCycle, WrongData } from "./pattern.js";
import type { Write } from "./transfers.js";

interface Piece {
  readonly chunk: Chunk;
  readonly start: number;
  readonly frames: number;
}

function piecesOf({ sizes, stream: { shape, table } }: ChunkCycle, asRanges: boolean): Piece[] {
  let end = 0;
  return sizes.map((frames) => {
    const start = end;
    end += frames;
    if (asRanges) return { chunk: table, start, frames };
    const chunk = allocateChunk(shape, frames);
    copyFrames(shape, table, start, chunk, 0, frames);
    return { chunk, start: 0, frames };
  });
}

/** Writes the cycle, round and round. It allocates nothing. */
export class Sender {
  readonly #write: Write;
  readonly #pieces: Piece[];
  #index = 0;
  #done = 0;

  /** @param asRanges The chunks are ranges of one long array, and not arrays of their own. */
  constructor(write: Write, cycle: ChunkCycle, asRanges: boolean) {
    this.#write = write;
    this.#pieces = piecesOf(cycle, asRanges);
  }

  /** One call to the ring. Returns how many frames it took. */
  attempt(): number {
    const piece = this.#pieces[this.#index];
    const offered = piece.frames - this.#done;
    const taken = this.#write(piece.chunk, piece.start + this.#done, offered);
    if (taken === offered) {
      this.#done = 0;
      this.#index = this.#index + 1 === this.#pieces.length ? 0 : this.#index + 1;
    } else if (taken >= 0 && taken < offered) this.#done += taken;
    else throw new WrongData(`a write of ${offered} returned ${showValue(taken)}`);
    return taken;
  }

  attemptMany(attempts: number): number {
    let frames = 0;
    for (let attempt = 0; attempt < attempts; attempt++) frames += this.attempt();
    return frames;
  }
}
