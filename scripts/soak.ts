// Streams elements through `import "ringkit"` between two threads, and compares every one: npm run soak [-- ELEMENTS]
// Sizes, offsets and alignments are random, so that every way of copying is taken.
import { once } from "node:events";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { noiseStream } from "../core/data/stream.js";
import { attachConsumer, attachProducer, createRing, type RingHandle } from "../impls/index.js";
import { grouped } from "../spec/phrases.js";
import { Random } from "../spec/random.js";

type Handle = RingHandle<"float32", false, true, true>;

const CAPACITY = 48_000;
const LONGEST = 4096;
/** A wait this long means that a wake-up was lost, or that the peer has died. */
const STUCK_MS = 60_000;
const stream = noiseStream({ element: "float32", layout: "stream", channels: 1 }, LONGEST);

function produce(handle: Handle, total: number): void {
  const producer = attachProducer(handle);
  const random = new Random(1);
  for (let position = 0; position < total; ) {
    const count = Math.min(random.between(1, LONGEST), total - position);
    const isWhole = random.below(4) > 0;
    const source = (isWhole ? stream.chunk(position, count) : stream.table) as Float32Array;
    const start = isWhole ? 0 : stream.indexOf(position);
    for (let done = producer.write(source, start, count); done < count; ) {
      if (!producer.waitFor(1, STUCK_MS)) throw new Error(`No room came after element ${grouped(position + done)}.`);
      done += producer.write(source, start + done, count - done);
    }
    position += count;
  }
  producer.close();
}

/** Returns how many elements came. */
function consume(handle: Handle): number {
  const consumer = attachConsumer(handle);
  const random = new Random(2);
  const targets = [new Float32Array(LONGEST + 8)];
  let position = 0;
  while (consumer.available() > 0 || consumer.waitFor(1, STUCK_MS)) {
    const offset = random.below(8);
    const given = consumer.read(targets[0], offset, random.between(1, LONGEST));
    const right = stream.matching(targets, offset, position, given);
    if (right < given)
      throw new Error(`Element ${grouped(position + right)} came out as ${targets[0][offset + right]}.`);
    position += given;
  }
  return position;
}

if (isMainThread) {
  const total = Number(process.argv[2] ?? 1e11);
  if (!Number.isSafeInteger(total) || total < 1)
    throw new Error(`Give a number of elements, got "${process.argv[2]}".`);
  const handle = createRing({ capacity: CAPACITY, wait: true, close: true });
  const exit = once(new Worker(new URL(import.meta.url), { workerData: { handle, total } }), "exit");
  const start = performance.now();
  const received = consume(handle);
  const seconds = (performance.now() - start) / 1000;
  await exit;
  if (received !== total) throw new Error(`${grouped(received)} of ${grouped(total)} elements came out.`);
  console.log(`All ${grouped(total)} elements came out right, in ${seconds.toFixed(1)} s.`);
} else {
  produce(workerData.handle, workerData.total);
}
