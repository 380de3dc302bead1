import { expect, test } from "vitest";
import { bitsOfValue, Signal, valueOfBits } from "./signal.js";

const signal = new Signal(3);

test("every sample is a normal number below 1 that tells its own place", () => {
  for (let index = 0; index < 2 ** 28; index += 262_139) {
    const sample = signal.at(index);
    expect(Math.abs(sample) >= 2 ** -16 && Math.abs(sample) < 1).toBe(true);
    expect(signal.indexOf(sample)).toBe(index);
  }
  expect([0, 1, NaN].map((sample) => signal.indexOf(sample))).toEqual([undefined, undefined, undefined]);
});

test("a change of any one bit is found, at its place", () => {
  for (let bit = 0; bit < 32; bit++) {
    const lanes = [new Float32Array(11), new Float32Array(11), new Float32Array(11)];
    signal.fill(lanes, 600, 32);
    expect(signal.matches(lanes, 600, 32)).toBe(32);
    const [lane, frame] = [lanes[bit % 3], Math.floor(bit / 3)];
    lane[frame] = valueOfBits(bitsOfValue(lane[frame]) ^ (1 << bit));
    expect(signal.matches(lanes, 600, 32)).toBe(bit);
  }
});
