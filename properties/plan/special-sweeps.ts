/* Sweeps for what only some rings do: keep time, change format, give up on a lock, delay, grow, and wait. */
import { basicPairs, otherTransfers, type Plan } from "../../core/plan.js";
import * as procedures from "../../core/procedures.js";
import { channelCounts, range, usableCapacities } from "../../core/sizes.js";
import type { Call } from "../../spec/calls.js";
import { type ClauseId, clausesFor } from "../../spec/clauses.js";
import { isSingle, offeredCalls, transfersOf } from "../../spec/offered.js";
import type { Effort } from "../../spec/results.js";
import { channelsFor, type Subject } from "../../spec/subject.js";
import { around, capacityHolding, sizeOf, withSides } from "./sizes.js";
import { allPairs, byEffort, type LazyScenario, type Sweep } from "./sweep.js";

/** Zero, which is falsy; before the start; round 2^24, 2^31 and 2^32; and a host clock that counts from 1970. */
const SAMPLE_TIMES = [0, 1, 26, -3, 2 ** 24 - 1, 2 ** 31 - 2, 2 ** 32 - 2, 2 ** 45];
const HOST_TIMES = [0, 0.5, 86_400.1, 1_700_000_000.25];

/** One of those sample times with one of those host times. A ring that does not keep time gets none. */
export function hardTime({ sampleRates }: Subject, turn: number): { time?: [number, number] } {
  const hostTime = HOST_TIMES[(turn + Math.floor(turn / SAMPLE_TIMES.length)) % HOST_TIMES.length];
  return sampleRates ? { time: [SAMPLE_TIMES[turn % SAMPLE_TIMES.length], hostTime] } : {};
}

/** The calls that can take one frame of a block. Those that are made for blocks come first. */
function partialTakes(ring: Subject): Call[] {
  const calls = [...offeredCalls(ring, "consumer", { effect: "skip" }).reverse(), ...transfersOf(ring, "consumer")];
  return calls.filter(({ carrier }) => carrier !== "slices");
}

/** Blocks with each hard time, at a new position each time, taken apart in every way, before and after a new format. */
function timedBlocks(ring: Subject): LazyScenario[] {
  const size = { capacity: capacityHolding(ring, 7), channels: channelsFor(ring, [2])[0] };
  const addCalls = (plan: Plan, put: Call): void => {
    for (const turn of SAMPLE_TIMES.keys()) {
      plan.move(put, 3, hardTime(ring, turn)).move(put, 2, hardTime(ring, turn)).write(1);
      for (const take of partialTakes(ring))
        plan
          .look()
          .add({ op: "walkBlocks", max: 1 })
          .move(take, 1 + (turn % 2));
      plan.drain();
    }
  };
  const format = { channels: size.channels, sampleRate: ring.sampleRates?.at(-1) ?? 1 };
  return otherTransfers(ring)
    .filter(({ effect, parameters }) => effect === "put" && parameters.includes("time"))
    .flatMap((put) => [
      { size, build: (plan: Plan) => addCalls(plan, put) },
      { size, build: (plan: Plan) => addCalls(procedures.changeFormat(plan, format), put) },
    ]);
}

/** One long block, taken a frame at a time: a million times with the first call that can, and less with the others. */
function drift(ring: Subject, effort: Effort): LazyScenario[] {
  const rates = ring.sampleRates as number[];
  return [1, 30, 1000, effort === "quick" ? 20_000 : 1_000_000].flatMap((reads) =>
    partialTakes(ring)
      .slice(0, reads > 1000 ? 1 : undefined)
      .flatMap((take) =>
        [0, 1_700_000_000.25].map((hostTime, turn) => {
          const capacity = ring.capacities ? Math.max(...ring.capacities) : capacityHolding(ring, reads + 2);
          const frames = Math.min(reads, ring.holds(capacity) - 1);
          return {
            size: { ...sizeOf(ring, capacity), sampleRate: rates[turn % rates.length] },
            build: (plan: Plan) => procedures.takeSlowly(plan, take, frames, [0, hostTime]).drain(),
          };
        }),
      ),
  );
}

/** A new rate and fewer channels, on an empty ring and at the wrap: at rest, and with either call paused at each step. */
function formatChanges(ring: Subject): LazyScenario[] {
  const [rates, counts] = [ring.sampleRates as number[], channelsFor(ring, [1, 2])];
  const size = { capacity: capacityHolding(ring, 4), channels: Math.max(...counts) };
  const formats = [
    { channels: size.channels, sampleRate: rates[rates.length - 1] },
    { channels: Math.min(...counts), sampleRate: rates[0] },
  ].filter(({ channels, sampleRate }) => channels !== size.channels || sampleRate !== rates[0]);
  const ways = transfersOf(ring, "producer", { follows: undefined }).flatMap((put) =>
    formats.flatMap((format) => [
      (plan: Plan) => procedures.changeFormat(plan.add({ op: "prepareBlock", count: 1 }), format, put),
      ...[procedures.changeDuringWrite, procedures.writeDuringChange].flatMap((overlap) =>
        range(0, 7).map((pauseAt) => (plan: Plan) => overlap(plan, format, put, pauseAt)),
      ),
    ]),
  );
  return [0, 3].flatMap((start) =>
    ways.map((change) => ({
      size,
      build: (plan: Plan) =>
        change(plan.write(start).read(start - 1))
          .write(3)
          .look()
          .drain(),
    })),
  );
}

/** Each call paused at each step, and each call of another side made there. */
function contention(ring: Subject): LazyScenario[] {
  const size = withSides(ring, { capacity: capacityHolding(ring, 6), channels: channelsFor(ring, [2])[0] }, 2);
  const moves = [...transfersOf(ring, "producer", { follows: undefined }), ...transfersOf(ring, "consumer")];
  const canMeet = (one: Call, other: Call): boolean =>
    one.effect !== other.effect || (size[one.effect === "put" ? "producers" : "consumers"] ?? 1) > 1;
  const pairs = moves.flatMap((paused) =>
    moves.filter((other) => canMeet(paused, other)).map((other) => [paused, other]),
  );
  const own = ring.threads === "broadcast" ? { ...size, consumers: 1 } : size;
  return range(0, 5).flatMap((pauseAt) =>
    pairs.map(([paused, other]) => ({
      size: own,
      build: (plan: Plan) => procedures.contend(plan.write(2), paused, other, pauseAt).drain(),
    })),
  );
}

/** Past each size at which a queue may grow or add a segment, from each kind of position, and back down. */
function growth(ring: Subject, effort: Effort): LazyScenario[] {
  const peaks = [
    ...range(2, 20),
    ...around(32, 48, 64, 128, 256),
    ...byEffort(effort, [1025], [...around(1024, 2048), 12_000], [...around(1024, 2048, 4096), 70_000]),
  ];
  const rise = (plan: Plan, peak: number, start: number): void => {
    plan
      .write(start + 1)
      .read(start)
      .write(peak)
      .look();
    const step = peak <= 70 ? 1 : peak >> 3;
    for (let turn = 0; plan.queued() > 1 && turn < 80; turn++) plan.read(Math.min(step, plan.queued() - 1)).look();
    plan
      .write(peak >> 1)
      .look()
      .drain();
  };
  return peaks.flatMap((peak, turn) =>
    allPairs(ring).flatMap((pair) =>
      (peak <= 20 ? [0, 1, peak >> 1] : [turn % 2 === 0 ? 0 : peak >> 2]).map((start) => ({
        size: sizeOf(ring, capacityHolding(ring, 1 + (turn % 3))),
        pair,
        build: (plan: Plan) => rise(plan, peak, start),
      })),
    ),
  );
}

/** A call is left waiting, and the other side then ends its wait: in one step, in several, or by closing. */
function wakeUps(ring: Subject): LazyScenario[] {
  const readOn = (plan: Plan, count: number): Plan => {
    for (let turn = 0; plan.model.waiting && turn < 20; turn++) plan.read(Math.min(count, plan.capacity));
    return plan;
  };
  const waitsToRead = (plan: Plan, count: number): Plan =>
    plan.empty().read(isSingle(plan.pair.take) ? 1 : count, { waits: true });
  const waitsToWrite = (plan: Plan, count: number): Plan =>
    plan.write(isSingle(plan.pair.put) ? 1 : count, { waits: true });
  const ways: ((plan: Plan, endless: boolean) => Plan)[] = [
    ...(ring.whenShort === "block"
      ? [
          (plan: Plan) => waitsToRead(waitsToRead(plan, 1).write(1), 2).write(2),
          (plan: Plan) => waitsToRead(plan, 1).each({ effect: "close" }, {}, ["producer"]).write(1),
          (plan: Plan) => waitsToRead(plan, 1).write(2).each({ effect: "close" }, {}, ["producer"]),
        ]
      : []),
    ...(ring.whenFull === "block"
      ? [
          (plan: Plan) => readOn(waitsToWrite(readOn(waitsToWrite(plan.fill(), 1), 1), 2), 1),
          (plan: Plan) => readOn(waitsToWrite(plan.write(plan.room - 1), 2 * plan.capacity + 1), 2),
          (plan: Plan) => readOn(waitsToWrite(plan.fill(), 1).each({ effect: "close" }, {}, ["consumer"]), 1),
        ]
      : []),
    ...offeredCalls(ring, "consumer", { isAsync: true }).map(
      ({ name }) =>
        (plan: Plan, endless: boolean) =>
          plan
            .add({ op: name, count: Math.min(2, plan.model.hasLengths ? 1 : plan.capacity), waits: true, endless })
            .write(1)
            .write(1),
    ),
    ...offeredCalls(ring, "producer", { isAsync: true }).map(
      ({ name }) =>
        (plan: Plan, endless: boolean) =>
          readOn(
            plan.model.limit < Infinity ? plan.fill().add({ op: name, side: "producer", waits: true, endless }) : plan,
            1,
          ),
    ),
  ];
  const blocks = ring.whenFull === "block" || ring.whenShort === "block";
  const capacities = usableCapacities(ring, blocks ? [1, 2, 3, 4, 32] : [2, 32]).slice(0, blocks ? 4 : 1);
  return capacities.flatMap((capacity) =>
    basicPairs(ring)
      .slice(0, blocks ? 2 : 1)
      .flatMap((pair) =>
        range(0, blocks ? Math.min(capacity, 3) : 1).flatMap((start) =>
          ways.map((way) => ({
            size: sizeOf(ring, capacity),
            pair,
            build: (plan: Plan) => way(plan.advance(start), start === 1).drain(),
          })),
        ),
      ),
  );
}

/** First only silence, and then blocks of many lengths through each call, with a `touch` between them. */
export function delaySweeps(ring: Subject, effort: Effort): Sweep[] {
  const capacities = usableCapacities(ring, [
    ...range(1, 9),
    128,
    441,
    ...byEffort(effort, [], [1100], [...range(10, 64), 1100, 4096]),
  ]);
  const blocks = (plan: Plan, lengths: readonly number[]): Plan => {
    for (let turn = 0, sent = 0; sent < 3 * plan.capacity + 3; sent += lengths[turn++ % lengths.length]) {
      plan.send(lengths[turn % lengths.length]).each({ effect: "none" });
    }
    return plan.drain();
  };
  const lengthsAt = (held: number): number[][] => [
    ...(held <= 9 ? range(1, held + 1) : [127, 128, held]).map((length) => [length]),
    [1, held, 2, held >> 1 || 1, 3],
  ];
  const silent = capacities.map((capacity) => ({
    size: sizeOf(ring, capacity, 1),
    build: (plan: Plan) => plan.send(plan.queued() + 1, { value: 0 }),
  }));
  const moving = capacities.flatMap((capacity) =>
    basicPairs(ring).flatMap((pair) =>
      lengthsAt(ring.holds(capacity)).flatMap((lengths, turn) =>
        range(0, capacity <= 9 ? Math.min(3, channelCounts(ring).length - 1) : 0).map((more) => ({
          size: sizeOf(ring, capacity, turn + more * 2, capacity <= 9 ? Infinity : 2),
          pair,
          build: (plan: Plan) => blocks(plan, lengths),
        })),
      ),
    ),
  );
  return [
    { name: "silence", scenarios: silent },
    { name: "blocks of every length", scenarios: moving },
  ];
}

/** The sweeps for the clauses that apply to this ring. */
export function specialSweeps(ring: Subject, effort: Effort): Sweep[] {
  const applies = (clause: ClauseId): boolean => clausesFor("properties", ring).some(({ id }) => id === clause);
  const sweep = (name: string, isWanted: boolean, scenarios: () => LazyScenario[]): Sweep[] =>
    isWanted ? [{ name, scenarios: scenarios(), isWhole: true }] : [];
  return [
    ...sweep("waking", true, () => wakeUps(ring)),
    ...sweep("growth", applies("full.grow"), () => growth(ring, effort)),
    ...sweep("timed blocks", true, () => timedBlocks(ring)),
    ...sweep("changes of format", applies("format.discards"), () => formatChanges(ring)),
    ...sweep("drift", applies("time.no-drift"), () => drift(ring, effort)),
    ...sweep("contention", applies("lock.timeout"), () => contention(ring)),
  ];
}
