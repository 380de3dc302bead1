import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { Random } from "../spec/random.js";
import { runStageApart } from "../testing/run-stage.js";
import { attachConsumer, attachProducer, bytesNeeded, createRing } from "./index.js";

const WASM = "--target=wasm32 -O2 -Wall -Wextra -Werror -ffreestanding -nostdlib -matomics -mbulk-memory".split(" ");
const SHARED_MEMORY = "-Wl,--no-entry,--import-memory,--shared-memory,--max-memory=262144";
const hasClang = ["clang", "wasm-ld"].every((program) => spawnSync(program, ["--version"]).status === 0);
if (!hasClang) console.warn("Skipping the tests of ringkit.h: they need clang and lld (apt-get install clang lld).");

const [PRODUCER, CONSUMER] = [0, 1];
const RING_AT = 2 * 65_536 + 8;
const CHUNK_AT = 3 * 65_536;
let module;

function open(capacity) {
  module ??= new WebAssembly.Module(
    execFileSync("clang", [...WASM, SHARED_MEMORY, "impls/fixtures/side.c", "-o", "-"]),
  );
  const memory = new WebAssembly.Memory({ initial: 4, maximum: 4, shared: true });
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const handle = createRing({ capacity, element: "int16", wait: true, close: true, memory, byteOffset: RING_AT });
  const chunk = new Int16Array(memory.buffer, CHUNK_AT, 1000);
  const c = {
    write(source) {
      chunk.set(source);
      return exports.put(RING_AT, capacity, CHUNK_AT, source.length);
    },
    read(target) {
      const count = exports.take(RING_AT, capacity, CHUNK_AT, target.length);
      target.set(chunk.subarray(0, count));
      return count;
    },
    close: (side) => exports.closeSide(RING_AT, capacity, side),
    isClosed: (side) => exports.isClosed(RING_AT, capacity, side) === 1,
  };
  return { handle, exports, c };
}

test.runIf(hasClang).each([1, 5, 64, 333])("at capacity %i, C and JavaScript read what the other wrote", (capacity) => {
  for (const cWrites of [true, false]) {
    const { handle, exports, c } = open(capacity);
    expect([exports.bytesNeeded(capacity), exports.version()]).toEqual([
      bytesNeeded({ capacity, element: "int16" }),
      handle.version,
    ]);
    const [producer, consumer] = cWrites ? [c, attachConsumer(handle)] : [attachProducer(handle), c];
    const random = new Random(capacity);
    for (let step = 0, written = 0, read = 0; step < 100; step++) {
      const source = Int16Array.from({ length: random.between(0, capacity + 1) }, (_, index) => written + index);
      expect(producer.write(source)).toBe(Math.min(source.length, capacity - written + read));
      written = Math.min(written + source.length, read + capacity);
      const target = new Int16Array(random.between(0, capacity + 1));
      const due = Int16Array.from({ length: Math.min(target.length, written - read) }, () => read++);
      expect(target.subarray(0, consumer.read(target))).toEqual(due);
    }
  }
});

test.runIf(hasClang)("C wakes a consumer by a write and by its close, and sees the consumer's close", async () => {
  const { handle, c } = open(4);
  const consumer = attachConsumer(handle);
  const two = consumer.waitForAsync(2);
  c.write([1]);
  c.write([2]);
  expect(await two).toBe(true);
  const three = consumer.waitForAsync(3);
  c.close(PRODUCER);
  expect([await three, consumer.peerClosed(), c.isClosed(CONSUMER)]).toEqual([false, true, false]);
  consumer.close();
  expect(c.isClosed(CONSUMER)).toBe(true);
});

test.runIf(hasClang)("C wakes a producer by a read", async () => {
  const { handle, c } = open(4);
  const producer = attachProducer(handle);
  producer.write(new Int16Array(4));
  const room = producer.waitForAsync(3);
  c.read(new Int16Array(3));
  expect(await room).toBe(true);
});

test.runIf(hasClang).each(["c99", "c++17"])("the header is clean %s", (standard) => {
  const language = standard.replace(/\d+/, "");
  const flags = [`-std=${standard}`, "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-fsyntax-only"];
  const { stderr, status } = spawnSync("clang", [...flags, "-include", "impls/ringkit.h", "-x", language, "-"], {
    input: "int unused;\n",
    encoding: "utf8",
  });
  expect([stderr, status]).toEqual(["", 0]);
});

test.runIf(hasClang)("as a native ring, the header has no race in any schedule", async () => {
  const { findings } = await runStageApart("interleave", "impls/fixtures/header.c");
  expect(findings).toContainEqual(expect.objectContaining({ clause: "memory.no-race", status: "pass" }));
  expect(findings.filter(({ status }) => status === "fail" || status === "incomplete")).toEqual([]);
});
