/* Right, but WebAssembly stores its samples, and the explorer cannot see that. */
import { defineAdapter } from "../../../../spec/define-adapter.js";
import { consumerOver, floatsIn, producerOver, type Storage } from "../spare-slot.js";

const section = (id: number, ...bytes: number[]): number[] => [id, bytes.length, ...bytes];
const name = (letter: string): number[] => [1, letter.charCodeAt(0)];

/** Imports the shared memory `e.m`, and exports `s(address, value)`, which stores a float. */
const STORE = new WebAssembly.Module(
  new Uint8Array([
    0,
    0x61,
    0x73,
    0x6d,
    1,
    0,
    0,
    0,
    ...section(1, 1, 0x60, 2, 0x7f, 0x7d, 0),
    ...section(2, 1, ...name("e"), ...name("m"), 2, 3, 0, 0x80, 0x80, 4),
    ...section(3, 1, 0),
    ...section(7, 1, ...name("s"), 0, 0),
    ...section(10, 1, 9, 0, 0x20, 0, 0x20, 1, 0x38, 2, 0, 0x0b),
  ]),
);

function open({ memory, slots }: { memory: WebAssembly.Memory; slots: number }): Storage<Float32Array> {
  const store = new WebAssembly.Instance(STORE, { e: { m: memory } }).exports.s as (
    address: number,
    value: number,
  ) => void;
  return {
    ...floatsIn(memory.buffer, slots),
    copyIn(slot, source, from, to) {
      for (let index = from; index < to; index++) store(8 + 4 * (slot + index - from), source[index]);
    },
  };
}

export default defineAdapter({
  threads: "spsc",
  createRing: ({ capacity }) => {
    const pages = Math.ceil((12 + 4 * capacity) / 65_536);
    return { memory: new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }), slots: capacity + 1 };
  },
  attachProducer: (handle) => producerOver(open(handle)),
  attachConsumer: (handle) => consumerOver(open(handle)),
});
