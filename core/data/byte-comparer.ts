import type { Lane } from "../../spec/chunks.js";
import type { NumericArray } from "../../spec/elements.js";

function bytesOf(lane: Lane): DataView | undefined {
  return ArrayBuffer.isView(lane) ? new DataView(lane.buffer, lane.byteOffset, lane.byteLength) : undefined;
}

/** Compares lanes with one that is right, 32 bytes at a time. It allocates only when it is given a new lane. */
export class ByteComparer {
  readonly #expected: DataView | undefined;
  readonly #sampleBytes: number;
  #lane: Lane | undefined;
  #actual: DataView | undefined;

  constructor(private readonly right: Lane) {
    this.#expected = bytesOf(right);
    this.#sampleBytes = (right as NumericArray).BYTES_PER_ELEMENT;
  }

  /** At least this many of `samples` are the same, from `from` in `lane` and from `start` in the right one. */
  surelySame(lane: Lane, from: number, start: number, samples: number): number {
    if (lane !== this.#lane) {
      this.#lane = lane;
      this.#actual = lane.constructor === this.right.constructor ? bytesOf(lane) : undefined;
    }
    const actual = this.#actual;
    const expected = this.#expected;
    if (!actual || !expected) return 0;
    const size = this.#sampleBytes;
    const left = from * size;
    const right = start * size;
    const bytes = Math.min(samples, lane.length - from) * size;
    let same = 0;
    // Doubles compare eight bytes at once, at any alignment.
    while (
      same + 32 <= bytes &&
      actual.getFloat64(left + same, true) === expected.getFloat64(right + same, true) &&
      actual.getFloat64(left + same + 8, true) === expected.getFloat64(right + same + 8, true) &&
      actual.getFloat64(left + same + 16, true) === expected.getFloat64(right + same + 16, true) &&
      actual.getFloat64(left + same + 24, true) === expected.getFloat64(right + same + 24, true)
    ) {
      same += 32;
    }
    return same / size;
  }
}
