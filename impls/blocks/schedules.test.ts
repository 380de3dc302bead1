import { expect, test } from "vitest";
import { explore } from "../../harness/interleave/engine/explore.js";
import { Scheduler } from "../../harness/interleave/engine/scheduler.js";
import { initialState, isComplete } from "../../harness/interleave/engine/state.js";
import { supervise } from "../../harness/interleave/engine/task.js";
import { StepTree } from "../../harness/interleave/engine/step-tree.js";
import { instrumented } from "../../harness/interleave/instrument/instrument.js";
import { bundleRing } from "../../harness/load/bundle.js";
import { compileModule } from "../../harness/load/evaluate.js";

const loadRing = compileModule(await bundleRing("impls/blocks.ts"));

/**
 * Runs a producer and a consumer under every schedule, and then lets the consumer take what is left. Each side has a
 * list of functions, which give text. Returns each distinct outcome, with a mark on any that has a race or is stuck.
 */
function outcomesOf({ start = 0, ...options }, produce, consume) {
  return instrumented(async () => {
    // Loaded here, so that it finds the instrumented built-ins.
    const { attachConsumer, attachProducer, createRing } = loadRing();
    const handle = createRing({ channels: 2, sampleRate: 10, ...options });
    attachProducer(handle).write([new Float32Array(start), new Float32Array(start)]);
    attachConsumer(handle).clear();
    const load = (thread, receive) => {
      const said = [];
      let side;
      const calls = {
        attach: () => void (side = [attachProducer, attachConsumer][thread](receive())),
        run: () => void said.push(...[produce, consume][thread](side)),
        finish: () => [...said, ...(thread === 1 ? framesFrom(side, 9) : [])].join(" "),
      };
      return ({ key }) => calls[key]();
    };
    const scheduler = new Scheduler(new StepTree({ threads: 2, handle: structuredClone(handle), load }));
    const outcomes = new Set();
    const inspect = (state, { moves }) => {
      if (moves.length > 0) return;
      const results = state.latest.map((step) => (step?.ending?.kind === "returned" ? step.ending.value : "THREW"));
      outcomes.add(`${results.join(" | ")}${state.order.race ? " RACE" : ""}${isComplete(state) ? "" : " STUCK"}`);
    };
    const phases = ["attach", "run", "finish"].map((key) => [[{ key }], [{ key }]]);
    await supervise(() => explore(scheduler, initialState({ phases, prologue: 0 }), inspect));
    return [...outcomes].sort();
  });
}

/** A block whose samples are their own sample times in the first channel, and the negatives of those in the second. */
function send({ channels }, first, frames) {
  const times = Float32Array.from({ length: frames }, (_, index) => first + index);
  return [[times, times.map((time) => -time)].slice(0, channels), { sampleTime: first, hostTime: first / 10 }];
}

/** Takes up to `count` frames, one at a time, and marks any whose channels or times do not agree. */
function framesFrom(consumer, count) {
  const frames = [];
  const time = {};
  const target = Array.from({ length: consumer.channels }, () => new Float32Array(1));
  while (frames.length < count && consumer.readTimed(target, time) === 1) {
    const [left, right = -left] = target.map(([sample]) => sample);
    const agrees = right === -left && time.sampleTime === left && Math.abs(time.hostTime * 10 - left) < 1e-9;
    frames.push(agrees ? left : "WRONG");
  }
  return frames;
}

function sendInPlace(producer, first, frames) {
  const [source, time] = send(producer, first, frames);
  const block = producer.prepareBlock(frames);
  block?.forEach((channel, index) => channel.set(source[index]));
  return block !== undefined && producer.publishBlock(time);
}

const WAYS = [
  ["copied", (producer, first, frames) => producer.writeBlock(...send(producer, first, frames))],
  ["prepared in place", sendInPlace],
].flatMap(([name, write]) => [0, 2].map((start) => [name, start, write]));

test.each(WAYS)("blocks %s from slot %i keep their times while the consumer takes parts", async (_, start, write) => {
  const produce = (producer) => [write(producer, 10, 2), write(producer, 20, 2)];
  const consume = (consumer) => {
    const seen = [];
    consumer.walkBlocks(([left], time) => void (left[0] === time.sampleTime || seen.push("WRONG")));
    return [...seen, ...framesFrom(consumer, 2)];
  };
  expect(await outcomesOf({ capacity: 3, start }, produce, consume)).toEqual([
    "true false | 10 11",
    "true true | 10 11 20 21",
  ]);
});

test.each(WAYS)("a block %s from slot %i never outlives a change of format", async (_, start, write) => {
  // Blocks below 100 are stereo, and those above are mono.
  const produce = (producer) => {
    const old = [write(producer, 10, 1), write(producer, 20, 1)];
    const isMono = producer.adoptFormat().channels === 1;
    return [...old, isMono && write(producer, 100, 1) ? "mono" : "none"];
  };
  const consume = (consumer) => {
    consumer.changeFormat({ channels: 1, sampleRate: 10 });
    return framesFrom(consumer, 1);
  };
  const outcomes = await outcomesOf({ capacity: 3, start }, produce, consume);
  expect(outcomes).toEqual([
    "false false mono | 100",
    "false false none | ",
    "true false mono | 100",
    "true false none | ",
    "true true mono | 100",
    "true true none | ",
  ]);
});

test.each(WAYS)("a clear takes whole blocks %s from slot %i, while the producer runs", async (_, start, write) => {
  const produce = (producer) => [write(producer, 10, 2), write(producer, 20, 1)];
  const consume = (consumer) => (consumer.clear(), []);
  expect(await outcomesOf({ capacity: 3, start }, produce, consume)).toEqual([
    "true true | ",
    "true true | 10 11 20",
    "true true | 20",
  ]);
});
