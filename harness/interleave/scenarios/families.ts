/* What the threads do at the same time, family by family. `all` is as many frames as the ring holds. */
import { callOf, type Op } from "../../../spec/op.js";
import type { BothSides, OpSequence, SideOps } from "./side-ops.js";

/** Sequences for a producer and for a consumer, to be paired. */
export interface Pairing {
  readonly producer: readonly OpSequence[];
  readonly consumer: readonly OpSequence[];
}

const each = (ops: OpSequence): OpSequence[] => ops.map((only) => [only]);
const count = (side: SideOps): Op | undefined => side.first({ effect: "count" });
const looks = (side: SideOps): Op[] => side.all({ effect: "look", carrier: "value" }).filter((op) => !("index" in op));
const skip = (side: SideOps): Op | undefined => side.first({ effect: "skip" });
const discard = (side: SideOps): Op | undefined => side.discards()[0];
const close = (side: SideOps): Op | undefined => side.first({ effect: "close" });
const closed = (side: SideOps): Op | undefined => side.first({ effect: "closed" });
const waits = (side: SideOps, amount = 1): Op[] => side.all({ effect: "wait" }, amount);
const endlessWaits = (side: SideOps): Op[] => waits(side).map((wait) => ({ ...wait, endless: true }));

/** Each call alone against a call of the other side. */
export function singleCalls({ producer: p, consumer: c }: BothSides, all: number): Pairing {
  const others = [...c.all({ effect: "skip" }, all), ...c.all({ effect: "look" }, all), ...c.discards()];
  return {
    producer: each([...p.moves(1), ...p.moves(all)]),
    consumer: each([...c.moves(1), ...c.moves(all), ...others]),
  };
}

/** What a side has learnt in one call, it relies on in the next. */
export function sequences({ producer: p, consumer: c }: BothSides, all: number): Pairing {
  const common = (side: SideOps): OpSequence[] => [
    [side.move(1), side.move(1), side.move(1)],
    [count(side), side.move(all)],
    [side.move(all), side.move(all)],
    ...side.all({ effect: "none", gives: "nothing" }).map((op) => [op, side.move(1), op]),
  ];
  /** The plain count has been asked above, so it is asked again only where there is no other. */
  const counts = (side: SideOps): Op[] =>
    side.all({ effect: "count" }).filter((_, index, { length }) => index > 0 || length === 1);
  return {
    producer: [...common(p), ...counts(p).map((ask) => [p.move(1), ask, p.move(1)])],
    consumer: [
      ...common(c),
      ...counts(c).map((ask) => [ask, c.move(1), count(c)]),
      ...looks(c).map((look) => [look, skip(c) ?? c.move(1), look]),
      [skip(c), c.move(all)],
      [discard(c), c.move(all)],
      [c.move(1), discard(c), count(c)],
    ],
  };
}

/** Chunks long enough for a ring to copy them in bulk, and one array that is passed again and taken only in part. */
export function longChunks({ producer: p, consumer: c }: BothSides, all: number, unit: number): Pairing[] {
  const [[put], [putAll], [take]] = [p.moves(unit), p.moves(all), c.moves(unit)];
  return [
    { producer: [...each(p.moves(all)), [put, put]], consumer: [...each(c.moves(all)), [take, take]] },
    { producer: [[putAll, putAll]], consumer: [[take, take]] },
  ];
}

/** For a ring that does something of its own with more than it holds: it waits, grows, or takes a part. */
export function longWrites({ producer: p, consumer: c }: BothSides, all: number): Pairing {
  return { producer: each(p.moves(all + 1)), consumer: [[c.move(1)], [c.move(all), c.move(all)]] };
}

/** For a ring that never refuses: the writer comes round to the slot that is being read, or outgrows the storage. */
export function laps({ producer: p, consumer: c }: BothSides, all: number): Pairing {
  return {
    producer: [
      [p.move(all), p.move(1)],
      [p.move(1), p.move(all), p.move(1)],
    ],
    consumer: each([c.move(1), c.move(all), ...looks(c)]),
  };
}

export function formatChanges({ producer: p, consumer: c }: BothSides, all: number): Pairing {
  const changes = c.all({ effect: "discard" }).filter((op) => callOf(op).parameters.includes("format"));
  return {
    producer: [...p.moves(1).map((put) => [put, p.move(1)]), [p.move(1), p.first({ gives: "format" }), p.move(1)]],
    consumer: changes.map((change) => [change, c.move(all)]),
  };
}

export function flushes({ producer: p, consumer: c }: BothSides, all: number): Pairing {
  const flush = discard(p);
  return {
    producer: [
      [flush, p.move(all)],
      [p.move(1), flush, p.move(1)],
      [flush, p.move(1), flush],
    ],
    consumer: [
      ...each(c.moves(all)),
      ...[c.move(1), skip(c)].map((first) => [first, c.move(all)]),
      ...[count(c), ...looks(c), discard(c)].map((first) => [first, c.move(1)]),
    ],
  };
}

/** @param putsWait Only a put that blocks has a meaning once the consumer has closed. */
export function closes({ producer: p, consumer: c }: BothSides, all: number, putsWait: boolean): Pairing[] {
  return [
    {
      producer: [[close(p)], [p.move(1), close(p)]],
      consumer: [
        [closed(c), c.move(all)],
        [closed(c), count(c), closed(c)],
        [c.move(all), closed(c) ?? c.move(1), c.move(all)],
      ],
    },
    { producer: [[closed(p) ?? count(p), closed(p)]], consumer: [[c.move(1), close(c)]] },
    { producer: putsWait ? p.moves(1).map((put) => [put, put]) : [], consumer: [[close(c)]] },
  ];
}

/** For a ring that starts empty. */
export function waitsForData({ producer: p, consumer: c }: BothSides, all: number): Pairing[] {
  return [
    {
      producer: [
        ...each(p.moves(1)),
        [close(p)],
        ...[p.move(1), close(p), discard(p)].map((last) => [p.move(1), last]),
      ],
      consumer: [...waits(c).map((first) => [first, c.move(1)]), ...(all > 1 ? each(waits(c, all)) : [])],
    },
    { producer: [[p.move(all), waits(p)[0] ?? p.move(1)]], consumer: [[waits(c)[0], c.move(all)]] },
    { producer: [[p.move(1)]], consumer: each(endlessWaits(c)) },
  ];
}

/** For a ring that starts full. */
export function waitsForRoom({ producer: p, consumer: c }: BothSides, all: number): Pairing[] {
  return [
    {
      producer: [...waits(p).map((first) => [first, p.move(1)]), ...(all > 1 ? each(waits(p, all)) : [])],
      consumer: [...each([...c.moves(1), skip(c), discard(c)]), [c.move(1), c.move(1)]],
    },
    { producer: each(waits(p, all)), consumer: [[close(c)], [c.move(1), close(c)]] },
    { producer: waits(p, all).map((wait) => [discard(p), wait]), consumer: each([c.move(1), count(c)]) },
    { producer: each(endlessWaits(p)), consumer: [[c.move(1)]] },
  ];
}

/**
 * One side uses up the last frame, or the last of the room, and then has to wait, while the other brings more. That finds
 * a ring which wakes its peer only if it has seen it with nothing.
 */
export function runsOut(waiter: SideOps, peer: SideOps, blocks: boolean): [waiter: OpSequence, peer: OpSequence][] {
  const sleeps = [...waits(waiter), ...(blocks ? [waiter.move(1)] : [])];
  return sleeps.flatMap((sleep) =>
    peer.moves(1).map((move): [OpSequence, OpSequence] => [[waiter.move(1), sleep], [move]]),
  );
}

/** For two producers and a consumer. */
export function rivalProducers({ producer: p, consumer: c }: BothSides, all: number, blocks: boolean): OpSequence[][] {
  const waiting = (): OpSequence => [waits(p)[0], p.move(1)];
  return [
    ...p.moves(1).map((put) => [[put], [put], []]),
    [[p.move(1)], [p.move(all)], []],
    [[p.move(1)], [p.move(1)], [c.move(1)]],
    [[p.move(all)], [p.move(all)], [c.move(all)]],
    [[p.move(1), p.move(1)], [count(p) ?? p.move(1), p.move(1)], []],
    [[p.move(1)], [p.move(1), p.move(1)], [c.move(1)]],
    [[p.move(1)], [p.move(1)], [discard(c)]],
    [[discard(p)], [p.move(1)], [c.move(1)]],
    [waiting(), waiting(), [c.move(all), waits(c)[0] ?? c.move(1)]],
    ...(blocks ? [[c.move(1), c.move(1)], [close(c)]].map((own) => [[p.move(1)], [p.move(1)], own]) : []),
  ];
}

/** For a producer and two consumers. */
export function rivalConsumers({ producer: p, consumer: c }: BothSides, all: number, blocks: boolean): OpSequence[][] {
  const leave = c.first({ effect: "discard", isLast: true });
  const waiting = (): OpSequence => [waits(c)[0], c.move(1)];
  return [
    ...c.moves(1).map((take) => [[], [take], [take]]),
    [[], [c.move(1)], [c.move(all)]],
    [[p.move(1)], [c.move(1)], [c.move(1)]],
    [[p.move(all)], [c.move(all)], [c.move(all)]],
    [[], [c.move(1), c.move(1)], [count(c) ?? c.move(1), c.move(1)]],
    [[p.move(1)], [c.move(1), c.move(1)], [c.move(1)]],
    ...[...looks(c), skip(c), discard(c), leave].map((op) => [[p.move(1)], [op], [c.move(1)]]),
    [[p.move(all), p.move(all)], [c.move(1), leave], [c.move(all)]],
    [[discard(p), p.move(1)], [c.move(1)], [c.move(1)]],
    [[waits(p)[0]], [leave], [c.move(all)]],
    [[p.move(1), waits(p, all)[0] ?? p.move(1)], waiting(), waiting()],
    ...(blocks ? [[p.move(1), p.move(1)], [close(p)]].map((own) => [own, [c.move(1)], [c.move(1)]]) : []),
  ];
}
