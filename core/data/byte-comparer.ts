import type { Plane } from "../../spec/layouts.js";
import type { NumericArray } from "../../spec/elements.js";

function bytesOf(plane: Plane): DataView | undefined {
  return ArrayBuffer.isView(plane) ? new DataView(plane.buffer, plane.byteOffset, plane.byteLength) : undefined;
}

/** Compares planes with one that is right, 32 bytes at a time. It allocates only when it is given a new plane. */
export class ByteComparer {
  readonly #expected: DataView | undefined;
  readonly #sampleBytes: number;
  #plane: Plane | undefined;
  #actual: DataView | undefined;

  constructor(private readonly right: Plane) {
    this.#expected = bytesOf(right);
    this.#sampleBytes = (right as NumericArray).BYTES_PER_ELEMENT;
  }

  /** At least this many of `samples` are the same, from `from` in `plane` and from `start` in the right one. */
  surelySame(plane: Plane, from: number, start: number, samples: number): number {
    if (plane !== this.#plane) {
      this.#plane = plane;
      this.#actual = plane.constructor === this.right.constructor ? bytesOf(plane) : undefined;
    }
    const actual = this.#actual;
    const expected = this.#expected;
    if (!actual || !expected) return 0;
    const size = this.#sampleBytes;
    const left = from * size;
    const right = start * size;
    const bytes = Math.min(samples, plane.length - from) * size;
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
    while (same + 8 <= bytes && actual.getFloat64(left + same, true) === expected.getFloat64(right + same, true))
      same += 8;
    return same / size;
  }
}
