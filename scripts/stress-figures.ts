// Measures the stress stage: node scripts/run.mjs stress-figures [races] [busy] [throughput] [memory]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { isMainThread, type MessagePort, parentPort, Worker, workerData } from "node:worker_threads";
import { bundleRing } from "../harness/load/bundle.js";
import { loadAdapter, loadSubject } from "../harness/load/load.js";
import { stage } from "../harness/stress/stage.js";
import type { Consumer, Producer } from "../spec/contract.js";
import type { Finding, RingSource, StageOptions } from "../spec/stage.js";
import { requestFor } from "../spec/subject.js";

const SCRIPT = fileURLToPath(import.meta.url);
const RACES = ["count-loaded-then-stored", "published-early", "producers-without-lock"];
const RINGS = [
  "examples/ringbuf.adapter.js",
  "impls/adapters/slices.adapter.ts",
  "impls/adapters/free-running.adapter.ts",
];
const SEEDS = Number(process.env.SEEDS ?? 20);
const STEADY = {
  pattern: "steady",
  seed: 1,
  capacity: 8192,
  channels: 1,
  producers: 1,
  consumers: 1,
  chunk: 128,
  steady: true,
};
const THROUGHPUT_SECONDS = 1;

const median = (values: number[]): number =>
  values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)];

/** Runs the stage. `seconds` is the time to its first finding, the starting of threads included. */
async function stress(source: RingSource, options: Partial<StageOptions>): Promise<Finding & { seconds: number }> {
  const ring = await loadSubject(source);
  const findings: (Finding & { seconds: number })[] = [];
  const started = performance.now();
  await stage({
    seed: 1,
    seconds: 2,
    effort: "default",
    shard: { index: 1, count: 1 },
    ...options,
    ring,
    source,
    report: (finding) => findings.push({ ...finding, seconds: (performance.now() - started) / 1000 }),
    progress() {},
    announce() {},
    locate: () => undefined,
  });
  return findings[0];
}

async function races() {
  for (const race of RACES) {
    const source = await bundleRing(`faults/threads/${race}.adapter.ts`);
    const findings = [];
    for (let seed = 1; seed <= SEEDS; seed++) findings.push(await stress(source, { seed }));
    const times = findings.filter(({ status }) => status === "fail").map(({ seconds }) => seconds);
    const spread = `median ${median(times)?.toFixed(2)} s, slowest ${Math.max(...times).toFixed(2)} s`;
    console.log(`${race}: caught with ${times.length} of ${SEEDS} seeds, ${spread}`);
  }
}

async function busy() {
  // They end with this process, however it ends.
  const spin = `for (;;) { process.kill(${process.pid}, 0); for (let turn = 0; turn < 1e8; turn++); }`;
  const hogs = Array.from({ length: availableParallelism() }, () => spawn(process.execPath, ["-e", spin]));
  console.log(`With ${hogs.length} other processes spinning:`);
  try {
    await races();
  } finally {
    for (const hog of hogs) hog.kill();
  }
}

/** One side of the bare ring: the same calls as the stage makes, and nothing else. */
async function bareSide({ source, handle, isProducer }: { source: RingSource; handle: unknown; isProducer: boolean }) {
  const adapter = await loadAdapter(source);
  const port = parentPort as MessagePort;
  const side: Required<Producer & Consumer> = Object(
    isProducer ? adapter.attachProducer(handle, 0) : adapter.attachConsumer(handle, 0),
  );
  const chunk = new Float32Array(STEADY.chunk).fill(0.5);
  port.postMessage("ready");
  await once(port, "message");
  let moved = 0;
  for (const end = performance.now() + THROUGHPUT_SECONDS * 1000; performance.now() < end; ) {
    for (let call = 0; call < 1000; call++) moved += isProducer ? side.write(chunk) : side.read(chunk);
  }
  port.postMessage(moved);
}

async function bareRate(source: RingSource): Promise<number> {
  const adapter = await loadAdapter(source);
  const handle = adapter.createRing(requestFor(adapter, STEADY));
  const workers = [true, false].map((isProducer) => new Worker(SCRIPT, { workerData: { source, handle, isProducer } }));
  const replies = () => Promise.all(workers.map((worker) => once(worker, "message")));
  await replies();
  for (const worker of workers) worker.postMessage("go");
  const [, [read]] = await replies();
  return read / THROUGHPUT_SECONDS;
}

async function throughput() {
  for (const path of RINGS) {
    const source = await bundleRing(path);
    const [bare, checked]: number[][] = [[], []];
    for (let turn = 0; turn < 3; turn++) {
      bare.push(await bareRate(source));
      const replay = { clause: "order.fifo", run: STEADY };
      const { figures } = await stress(source, { seconds: THROUGHPUT_SECONDS, replay });
      checked.push((figures?.verified ?? 0) / THROUGHPUT_SECONDS);
    }
    const millions = (rates: number[]): string => `${Math.round(median(rates) / 1e6)} M/s`;
    const ratio = (median(checked) / median(bare)).toFixed(2);
    console.log(`${path}: bare ${millions(bare)}, verified ${millions(checked)}, ratio ${ratio}`);
  }
}

function memory() {
  for (const seconds of [2, 20]) {
    const peak = execFileSync(process.execPath, [SCRIPT, "--peak", String(seconds)], { encoding: "utf8" });
    console.log(`${seconds} s of ${RINGS[0]}: peak resident memory ${Math.round(Number(peak) / 1024)} MiB`);
  }
}

const PARTS: Record<string, () => unknown> = { races, busy, throughput, memory };
const asked = process.argv.slice(2);
if (!isMainThread) {
  await bareSide(workerData);
} else if (asked[0] === "--peak") {
  await stress(await bundleRing(RINGS[0]), { seconds: Number(asked[1]) });
  console.log(String(process.resourceUsage().maxRSS));
} else {
  for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
    if (!Object.hasOwn(PARTS, name))
      throw new Error(`There is no part "${name}". Name any of ${Object.keys(PARTS).join(", ")}.`);
    await PARTS[name]();
  }
}
