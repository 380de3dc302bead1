import { describe, expect, test } from "vitest";
import { getSample, planesOf } from "../../spec/chunks.js";
import { NUMERIC_ELEMENTS } from "../../spec/elements.js";
import { countingStream, lowBits, noiseStream } from "./stream.js";

const SHAPES = [
  { layout: "stream", channels: 1 },
  { layout: "interleaved", channels: 3 },
  { layout: "planar", channels: 3 },
];
const copyOf = (stream, position, count) =>
  planesOf(stream.shape, stream.chunk(position, count)).map((plane) => plane.slice());

describe.each([countingStream, noiseStream])("%o", (make) => {
  test.each([...NUMERIC_ELEMENTS, "any"])(
    "of %s goes on across its period, and shows any one wrong sample",
    (element) => {
      for (const shape of SHAPES.map((each) => ({ ...each, element }))) {
        const stream = make(shape, 100);
        const position = 2 ** 33 - (2 ** 33 % stream.period) - 50;
        expect(getSample(shape, stream.chunk(position, 100), 70, shape.channels - 1)).toBe(
          stream.sampleAt(position + 70, shape.channels - 1),
        );
        expect(stream.matching(copyOf(stream, position, 100), 10, position + 10, 90)).toBe(90);
        for (let frame = 0; frame < 100; frame += 9) {
          const planes = copyOf(stream, position, 100);
          planes.at(-1)[(frame + 1) * stream.stride - 1]++;
          expect(stream.matching(planes, 0, position, 100)).toBe(frame);
        }
      }
    },
  );
});

test("a plane that is too short matches only as far as it goes", () => {
  const stream = noiseStream({ ...SHAPES[0], element: "int16" }, 100);
  expect(stream.matching(copyOf(stream, 0, 40), 0, 0, 100)).toBe(40);
});

test.each(SHAPES)("a reused chunk of $layout has what a view has, and spoils no later one", (shape) => {
  const stream = noiseStream({ ...shape, element: "int16" }, 20_000);
  const before = copyOf(stream, 0, 100);
  for (const count of [5, 5, 5000, 20_000]) {
    const planes = planesOf(stream.shape, stream.reusedChunk(count + 9, count));
    expect([planes[0].length, stream.matching(planes, 0, count + 9, count)]).toEqual([count * stream.stride, count]);
  }
  expect(copyOf(stream, 0, 100)).toEqual(before);
});

test("counting starts at 1, and a period of 1 is all zeros", () => {
  const shape = { ...SHAPES[1], element: "uint8" };
  expect([...countingStream(shape, 2).chunk(0, 2)]).toEqual([1, 2, 3, 4, 5, 6]);
  expect([...countingStream(shape, 2, 1).chunk(7, 1)]).toEqual([0, 0, 0]);
});

test.each([...NUMERIC_ELEMENTS, "any"])("noise of %s is never 0, and says whose it is", (element) => {
  const samples = [...noiseStream({ ...SHAPES[0], element }, 50_000, 2, 3).chunk(0, 50_000)];
  expect(samples.filter((sample) => !sample || (lowBits(element, sample) & 255) % 3 !== 2)).toEqual([]);
});

test("noise of float32 is fit for an audio thread", () => {
  const samples = noiseStream({ ...SHAPES[0], element: "float32" }, 50_000).chunk(0, 50_000);
  expect(samples.every((sample) => Math.abs(sample) >= 2 ** -9 && Math.abs(sample) < 1)).toBe(true);
});
