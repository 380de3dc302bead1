// Counts the minor page faults in the first two laps of each ring, with and without `touch()` beforehand.
// Run it with `node scripts/run.mjs page-faults [RING...]`.
// Each figure is the median of several fresh processes.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** What the measurement uses of a reference ring. `Chunk` is whatever array its layout takes. */
interface MeasuredRing<Chunk = unknown> {
  createRing(options: { capacity: number; channels: number }): unknown;
  attachProducer(handle: unknown): Record<"push" | "write", (source: Chunk) => unknown> & { touch(): void };
  attachConsumer(handle: unknown): Record<"popInto" | "read", (target: Chunk) => unknown> & { touch(): void };
}

const RINGS = [
  "counted",
  "spare-slot",
  "free-running",
  "frames",
  "slices",
  "worklet",
  "blocks",
  "broadcast",
  "locked",
  "delay-line",
  "messages",
  "overwriting",
];
const PLANAR = ["worklet", "blocks"];
const SAMPLE_BYTES = 16 * 2 ** 20;
const CHUNK = 1000;
const REPEATS = 3;

/** Opens a ring with `bytes` of samples. The result moves a number of chunks through it. */
function open(name: string, ring: MeasuredRing, bytes: number, isTouched: boolean): (chunks: number) => void {
  const isBytes = name === "messages";
  const handle = ring.createRing({ capacity: isBytes ? bytes : bytes / 4, channels: 1 });
  const [producer, consumer] = [ring.attachProducer(handle), ring.attachConsumer(handle)];
  const samples = isBytes ? new Uint8Array(4 * CHUNK) : new Float32Array(CHUNK);
  const chunk = PLANAR.includes(name) ? [samples] : samples;
  if (isTouched) for (const side of [producer, consumer]) side.touch();
  return (chunks) => {
    for (let done = 0; done < chunks; done++) {
      const moved = isBytes
        ? producer.push(chunk) && consumer.popInto(chunk)
        : producer.write(chunk) && consumer.read(chunk);
      if (!moved) throw new Error(`${name} refused a chunk`);
    }
  };
}

async function measure(name: string, isTouched: boolean): Promise<number> {
  const ring = await import(`../impls/${name}.js`);
  // The compiler's own page faults are spent on other rings, which are kept so that their pages are not used again.
  const warm = [1, 2, 3].map(() => open(name, ring, 2 ** 18, true));
  for (const move of warm) move(5000);
  const move = open(name, ring, SAMPLE_BYTES, isTouched);
  const before = process.resourceUsage().minorPageFault;
  move((2 * SAMPLE_BYTES) / (4 * CHUNK));
  const faults = process.resourceUsage().minorPageFault - before;
  for (const each of warm) each(1);
  return faults;
}

function medianFaults(name: string, state: string): number {
  const run = () =>
    Number(execFileSync(process.execPath, ["--single-threaded", fileURLToPath(import.meta.url), "--one", name, state]));
  return Array.from({ length: REPEATS }, run).sort((a, b) => a - b)[REPEATS >> 1];
}

const [flag, name, state] = process.argv.slice(2);
if (flag === "--one") {
  process.stdout.write(`${await measure(name, state === "touched")}`);
} else {
  const asked = process.argv.slice(2);
  const unknown = asked.find((each) => !RINGS.includes(each));
  if (unknown) throw new Error(`There is no ring "${unknown}". Choose from ${RINGS.join(", ")}.`);
  console.log("| Ring | Without `touch()` | After `touch()` |\n|---|---:|---:|");
  for (const each of asked.length > 0 ? asked : RINGS) {
    console.log(`| \`${each}\` | ${medianFaults(each, "untouched")} | ${medianFaults(each, "touched")} |`);
  }
}
