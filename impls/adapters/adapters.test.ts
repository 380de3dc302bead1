import { expect, test } from "vitest";
import { referenceRingNames } from "../../cli/rings.js";

const names = referenceRingNames();
const adapters = await Promise.all(names.map(async (name) => (await import(`./${name}.adapter.ts`)).default));
const setups = adapters.flatMap((adapter) =>
  Object.entries({ plain: {}, ...adapter.variants }).map(([variant, fields]) => [
    `${adapter.name}, ${variant}`,
    { ...adapter, ...fields },
  ]),
);

test("each adapter has the name of its file", () => {
  expect(adapters.map(({ name }) => name)).toEqual(names);
});

test.each(setups)("%s declares the sizes that its ring reports", (_, adapter) => {
  const { holds = (requested) => requested, element = "float32", maxMessage, delay, maxBlock, releaseEvery } = adapter;
  const handle = adapter.createRing({ capacity: 13, element, channels: 1, consumers: 1, sampleRate: 48_000 });
  const consumer = adapter.attachConsumer(handle, 0);
  expect(adapter.attachProducer(handle, 0).capacity).toBe(holds(13));
  expect(consumer).toMatchObject({
    capacity: holds(13),
    ...(maxMessage && { maxMessage: maxMessage(holds(13)) }),
    ...(delay && { delay: delay(13) }),
  });
  if (maxBlock) expect(adapter.attachProducer(handle).write(new Float32Array(maxBlock(13)))).toBe(maxBlock(13));
  if (releaseEvery) expect(2 * releaseEvery(holds(13))).toBe(consumer.capacity);
});
