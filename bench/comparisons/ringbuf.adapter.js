// ringbuf.js at its best: its own length and offset arguments, and its own routines for planar audio.
import { deinterleave, interleave, RingBuffer } from "ringbuf.js";
import { ARRAY_TYPES } from "../../spec/elements.js";

const QUANTUM = 128;

const open = ({ storage, element }) => new RingBuffer(storage, ARRAY_TYPES[element]);

function createRing({ capacity, channels, element }) {
  return { storage: RingBuffer.getStorageForCapacity(capacity * channels, ARRAY_TYPES[element]), channels, element };
}

export default {
  name: "ringbuf.js",
  threads: "spsc",
  ranges: true,
  createRing,
  attachProducer(handle) {
    const ring = open(handle);
    return { write: (source, offset, count) => ring.push(source, count, offset) };
  },
  attachConsumer(handle) {
    const ring = open(handle);
    return { read: (target, offset, count) => ring.pop(target, count, offset) };
  },
  variants: {
    planar: {
      layout: "planar",
      ranges: false,
      attachProducer(handle) {
        const ring = open(handle);
        const interleaved = new ARRAY_TYPES[handle.element](QUANTUM * handle.channels);
        return {
          write(planes) {
            interleave(planes, interleaved);
            return ring.push(interleaved) / planes.length;
          },
        };
      },
      attachConsumer(handle) {
        const ring = open(handle);
        const interleaved = new ARRAY_TYPES[handle.element](QUANTUM * handle.channels);
        return {
          read(planes) {
            const samples = ring.pop(interleaved);
            deinterleave(interleaved, planes);
            return samples / planes.length;
          },
        };
      },
    },
  },
};
