/* What the threads do at the same time, family by family. `all` is as many frames as the ring holds. */
import type { RingCall } from "../ring/calls.js";
import type { Sequence, Vocabularies } from "./vocabulary.js";

/** Sequences for a producer and for a consumer, to be paired. */
export interface Pairing {
  readonly producer: readonly Sequence[];
  readonly consumer: readonly Sequence[];
}

const each = (calls: readonly (RingCall | undefined)[]): Sequence[] => calls.map((only) => [only]);

/** Each call alone against a call of the other side. */
export function singleCalls({ producer: p, consumer: c }: Vocabularies, all: number): Pairing {
  return {
    producer: each([...p.moves(1), ...p.moves(all)]),
    consumer: each([
      ...c.moves(1),
      ...c.moves(all),
      c.call("skip", all),
      c.call("peek"),
      c.call("at", all - 1),
      c.call("clear"),
      c.call("consumeBlock", all),
      c.call("timestamp"),
      c.call("walkBlocks"),
      c.call("availableFrames"),
    ]),
  };
}

/** What a side has learnt in one call, it relies on in the next. */
export function sequences({ producer: p, consumer: c }: Vocabularies, all: number): Pairing {
  return {
    producer: [
      [p.move(1), p.move(1), p.move(1)],
      [p.call("available"), p.move(all)],
      [p.move(all), p.move(all)],
      [p.move(1), p.call("isFull") ?? p.call("available"), p.move(1)],
      [p.call("touch"), p.move(1), p.call("touch")],
    ],
    consumer: [
      [c.move(1), c.move(1), c.move(1)],
      [c.call("available"), c.move(all)],
      [c.move(all), c.move(all)],
      [c.call("isEmpty") ?? c.call("available"), c.move(1), c.call("available")],
      [c.call("peek"), c.call("skip") ?? c.move(1), c.call("peek")],
      [c.call("skip"), c.move(all)],
      [c.call("clear"), c.move(all)],
      [c.move(1), c.call("clear"), c.call("available")],
      [c.call("touch"), c.move(1)],
    ],
  };
}

/** Chunks long enough for a ring to copy them in bulk, and one array that is passed again and taken only in part. */
export function longChunks({ producer: p, consumer: c }: Vocabularies, all: number, unit: number): Pairing[] {
  const [[put], [putAll], [take]] = [p.moves(unit), p.moves(all), c.moves(unit)];
  return [
    { producer: [...each(p.moves(all)), [put, put]], consumer: [...each(c.moves(all)), [take, take]] },
    { producer: [[putAll, putAll]], consumer: [[take, take]] },
  ];
}

export function formatChanges({ producer: p, consumer: c }: Vocabularies, all: number): Pairing {
  return {
    producer: [...p.moves(1).map((put) => [put, p.move(1)]), [p.move(1), p.call("adoptFormat"), p.move(1)]],
    consumer: [[c.call("changeFormat"), c.move(all)]],
  };
}

export function flushes({ producer: p, consumer: c }: Vocabularies, all: number): Pairing {
  const flush = p.call("flush");
  return {
    producer: [
      [flush, p.move(all)],
      [p.move(1), flush, p.move(1)],
      [flush, p.move(1), flush],
    ],
    consumer: [
      ...each(c.moves(all)),
      [c.move(1), c.move(all)],
      [c.call("available"), c.move(1)],
      [c.call("peek"), c.move(1)],
      [c.call("skip"), c.move(all)],
      [c.call("clear"), c.move(1)],
    ],
  };
}

export function closes({ producer: p, consumer: c }: Vocabularies, all: number): Pairing[] {
  const [close, closed] = [p.call("close"), c.call("peerClosed")];
  return [
    {
      producer: [[close], [p.move(1), close]],
      consumer: [
        [closed, c.move(all)],
        [closed, c.call("available"), closed],
        [c.move(all), closed ?? c.move(1), c.move(all)],
      ],
    },
    {
      producer: [[p.call("peerClosed") ?? p.call("available"), p.call("peerClosed")]],
      consumer: [[c.move(1), c.call("close")]],
    },
  ];
}

/** For a ring that starts empty. */
export function waitsForData({ producer: p, consumer: c }: Vocabularies, all: number): Pairing[] {
  const [wait] = c.waits(1);
  return [
    {
      producer: [
        ...each(p.moves(1)),
        [p.move(1), p.move(1)],
        [p.call("close")],
        [p.move(1), p.call("close")],
        [p.move(1), p.call("flush")],
      ],
      consumer: [...c.waits(1).map((first) => [first, c.move(1)]), ...(all > 1 ? each(c.waits(all)) : [])],
    },
    { producer: [[p.move(all), p.waits(1)[0] ?? p.move(1)]], consumer: [[wait, c.move(all)]] },
  ];
}

/** For a ring that starts full. */
export function waitsForRoom({ producer: p, consumer: c }: Vocabularies, all: number): Pairing[] {
  return [
    {
      producer: [...p.waits(1).map((first) => [first, p.move(1)]), ...(all > 1 ? each(p.waits(all)) : [])],
      consumer: [...each([...c.moves(1), c.call("skip"), c.call("clear")]), [c.move(1), c.move(1)]],
    },
    { producer: each(p.waits(all)), consumer: [[c.call("close")], [c.move(1), c.call("close")]] },
    { producer: p.waits(all).map((wait) => [p.call("flush"), wait]), consumer: each([c.move(1), c.call("available")]) },
  ];
}

/** For two producers and a consumer. */
export function rivalProducers({ producer: p, consumer: c }: Vocabularies, all: number): Sequence[][] {
  return [
    ...p.moves(1).map((put) => [[put], [put], []]),
    [[p.move(1)], [p.move(1)], [c.move(1)]],
    [[p.move(all)], [p.move(all)], [c.move(all)]],
    [[p.move(1), p.move(1)], [p.call("available") ?? p.move(1), p.move(1)], []],
    [[p.move(1)], [p.move(1), p.move(1)], [c.move(1)]],
    [[p.move(1)], [p.move(1)], [c.call("clear")]],
    [[p.call("flush")], [p.move(1)], [c.move(1)]],
    [
      [p.waits(1)[0], p.move(1)],
      [p.waits(1)[0], p.move(1)],
      [c.move(all), c.waits(1)[0] ?? c.move(1)],
    ],
  ];
}

/** For a producer and two consumers. */
export function rivalConsumers({ producer: p, consumer: c }: Vocabularies, all: number): Sequence[][] {
  return [
    ...c.moves(1).map((take) => [[], [take], [take]]),
    [[p.move(1)], [c.move(1)], [c.move(1)]],
    [[p.move(all)], [c.move(all)], [c.move(all)]],
    [[], [c.move(1), c.move(1)], [c.call("available") ?? c.move(1), c.move(1)]],
    [[p.move(1)], [c.move(1), c.move(1)], [c.move(1)]],
    ...(["peek", "skip", "clear", "leave"] as const).map((name) => [[p.move(1)], [c.call(name)], [c.move(1)]]),
    [[p.move(all), p.move(all)], [c.move(1), c.call("leave")], [c.move(all)]],
    [[p.call("flush"), p.move(1)], [c.move(1)], [c.move(1)]],
    [[p.waits(1)[0]], [c.call("leave")], [c.move(all)]],
    [
      [p.move(1), p.waits(all)[0] ?? p.move(1)],
      [c.waits(1)[0], c.move(1)],
      [c.waits(1)[0], c.move(1)],
    ],
  ];
}
