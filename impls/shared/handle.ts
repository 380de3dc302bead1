import { checkFlag, classOf, mustBe } from "./arguments.js";

/** Goes up whenever the meaning of a ring's bytes changes. */
const LAYOUT_VERSION = 1;

/** What every ring's handle has. It is plain data, so it survives `postMessage` and `processorOptions`. */
export interface BaseHandle {
  /** The name of the ring that made it. */
  readonly ring: string;
  readonly version: number;
  /** False if `buffer` is an ordinary ArrayBuffer, for one thread. */
  readonly shared: boolean;
  readonly buffer: ArrayBufferLike;
}

/** Allocates a ring's zeroed memory. Spread the result into a handle, beside the ring's own fields. */
export function createHandle(ring: string, bytes: number, shared = true): BaseHandle {
  if (checkFlag("createRing", "shared", shared) && typeof SharedArrayBuffer === "undefined") {
    throw new Error(
      "createRing: no SharedArrayBuffer. Serve the page with Cross-Origin-Opener-Policy: same-origin and " +
        "Cross-Origin-Embedder-Policy: require-corp, or use shared: false.",
    );
  }
  return { ring, version: LAYOUT_VERSION, shared, buffer: new (shared ? SharedArrayBuffer : ArrayBuffer)(bytes) };
}

/** Throws unless this version of `ring` made the handle. `bytesOf` gives the size that its fields imply. */
export function checkHandle<H extends BaseHandle>(
  call: string,
  ring: string,
  handle: H,
  bytesOf: (handle: H) => number,
): void {
  const expect = (name: string, expected: string | number, got: unknown, advice: string): void => {
    if (got !== expected) throw new TypeError(mustBe(call, `the handle's ${name}`, expected, got, advice));
  };
  const intact = "Pass what createRing returned.";
  if (typeof handle?.ring !== "string") throw new TypeError(mustBe(call, "handle", "a ring's", handle, intact));
  expect("ring", ring, handle.ring, "Use the same ring on both sides.");
  expect("layout version", LAYOUT_VERSION, handle.version, "Use the same version of ringkit on both sides.");
  expect("buffer", handle.shared ? "SharedArrayBuffer" : "ArrayBuffer", classOf(handle.buffer), intact);
  expect("size in bytes", bytesOf(handle), handle.buffer.byteLength, intact);
}
