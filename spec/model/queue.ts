import type { Timestamp } from "../contract.js";

/** Frames that went in together. Their numbers go up from `first`; below 0, they are all the same. */
export interface Stretch {
  readonly first: number;
  readonly count: number;
  /** That of its first frame, before any was taken. */
  readonly time?: Timestamp;
}

/** A stretch, of which `count` frames are left after `taken` have gone from its start. */
export interface Block extends Stretch {
  count: number;
  taken: number;
}

function frameOf({ first, taken }: Block, index: number): number {
  return first < 0 ? first : first + taken + index;
}

/** The frames that one consumer has before it, as numbers. A call costs the same however many it moves. */
export class FrameQueue {
  size = 0;
  #blocks: Block[] = [];
  /** How many of the blocks are gone. */
  #start = 0;

  /** @param keepsBlocks Otherwise stretches that carry on from each other are joined. */
  constructor(private readonly keepsBlocks = false) {}

  add({ first, count, time }: Stretch, atOldest = false): void {
    if (count === 0) return;
    const last = this.size > 0 && !this.keepsBlocks ? this.#blocks[this.#blocks.length - 1] : undefined;
    this.size += count;
    if (atOldest) this.#blocks.splice(this.#start, 0, { first, count, time, taken: 0 });
    else if (last && frameOf(last, last.count) === first) last.count += count;
    else this.#blocks.push({ first, count, time, taken: 0 });
  }

  /** Returns how many there were to drop. */
  drop(count: number, atNewest = false): number {
    const dropped = Math.min(count, this.size);
    this.size -= dropped;
    for (let left = dropped; left > 0; ) {
      const block = this.#blocks[atNewest ? this.#blocks.length - 1 : this.#start];
      const part = Math.min(left, block.count);
      left -= part;
      block.count -= part;
      if (!atNewest) block.taken += part;
      if (block.count > 0) break;
      if (atNewest) this.#blocks.pop();
      else this.#start++;
    }
    if (this.#start > 16 && 2 * this.#start > this.#blocks.length) {
      this.#blocks = this.#blocks.slice(this.#start);
      this.#start = 0;
    }
    return dropped;
  }

  /** The frame at this place, counted from the oldest. */
  at(index: number): number | undefined {
    return index >= 0 ? this.frames(1, index)[0] : undefined;
  }

  /** Up to `limit` frames from place `from` on, oldest first. */
  frames(limit = Infinity, from = 0): number[] {
    const frames = new Array<number>(Math.max(0, Math.min(limit, this.size - from)));
    for (let done = 0, skip = from, next = this.#start; done < frames.length; next++) {
      const block = this.#blocks[next];
      for (let index = skip; index < block.count && done < frames.length; index++)
        frames[done++] = frameOf(block, index);
      skip = Math.max(0, skip - block.count);
    }
    return frames;
  }

  /** What is left of the oldest blocks. */
  blocks(limit = Infinity): readonly Readonly<Block>[] {
    return this.#blocks.slice(this.#start, this.#start + limit);
  }

  clone(): FrameQueue {
    const copy = new FrameQueue(this.keepsBlocks);
    copy.#blocks = this.blocks().map((block) => ({ ...block }));
    copy.size = this.size;
    return copy;
  }
}
