// Every function that hands slots over, and the edits that make it do so before it copies. Each edited function still
// copies the same slots, so it is the order, and not a slip of an index, that a stage has to notice.

export type Replacement = [from: string, to: string];

/** Moves `publish` before the statement that starts with `copy`, which then works at the slot from before. */
const before = (copy: string, publish: string, early = publish): Replacement[] => [
  [publish, ""],
  [copy, `const slotBefore = this.cursor.slot; ${early} ${copy}`],
];
const keepingSlot = (use: string): Replacement => [use, use.replace(/(this\.)?cursor\.slot/, "slotBefore")];
const beforeUse = (use: string, publish: string): Replacement[] => [...before(use, publish), keepingSlot(use)];

/** The lock publishes when it is released. */
const unlockedBefore = (copy: string): Replacement[] => [
  ["mutex.release();", ""],
  [copy, `mutex.release(); ${copy}`],
];
const inPlace = (callback: string, publish: string): Replacement[] => [
  ...before(`this.lend(${callback}, length);`, publish),
  [`this.lend(${callback}, length);`, `${callback}(this.lane.view(bodyAt(slotBefore), length));`],
];
const EACH_CHANNEL = "for (let channel = 0;";

export const EARLY_PUBLISHES: Record<string, Record<string, Replacement[]>> = {
  "impls/shared/producer.ts": {
    "Producer.push": beforeUse("lane.set(cursor.slot", "cursor.advance(1);"),
    "Producer.write": before("this.lane.copyIn(start", "cursor.advance(frames);"),
  },
  "impls/shared/consumer.ts": {
    "BulkConsumer.read": beforeUse("this.lane.copyOut(cursor.slot", "cursor.advance(frames);"),
    "Consumer.pop": beforeUse("const value = this.lane.get(cursor.slot", "cursor.advance(1);"),
  },
  "impls/shared/side.ts": {
    "Side.lend": [
      ...before("let done", "if (done > 0) cursor.advance(done);", "cursor.advance(count);"),
      ["let slot = cursor.slot", "let slot = slotBefore"],
    ],
  },
  "impls/shared/frame-sides.ts": {
    "FrameConsumer.pop": [
      ["if (frame !== undefined) this.cursor.advance(1);", ""],
      [
        'this.#frameAt("pop", 0, target);',
        `target ?? this.#reused; const start = this.find(0); if (start < 0) return undefined;
        this.cursor.advance(1); this.lane.copyOut(start, frame, 0, this.channels);
        if (target === undefined && this.channels === 1) return frame[0];`,
      ],
    ],
  },
  "impls/broadcast.ts": {
    "BroadcastProducer.writeRecords": [
      ...before("this.cursor = LENT;", "if (records > 0) cursor.advance(records);"),
      keepingSlot("wrap(cursor.slot"),
    ],
  },
  "impls/messages.ts": {
    "MessageProducer.push": beforeUse("this.lane.copyIn(bodyAt(this.cursor.slot", "this.#publish(length);"),
    "MessageProducer.writeMessage": inPlace("fill", "this.#publish(length);"),
    "MessageProducer.#publish": beforeUse(
      "this.lengths[lengthWordAt(this.cursor.slot",
      "this.cursor.advance(recordBytes(length));",
    ),
    "MessageConsumer.readMessage": inPlace("drain", "this.cursor.advance(recordBytes(length));"),
    "MessageConsumer.#takeInto": beforeUse(
      "this.lane.copyOut(bodyAt(this.cursor.slot",
      "this.cursor.advance(recordBytes(length));",
    ),
  },
  "impls/blocks/producer.ts": {
    "BlockProducer.#enqueue": [
      ...before(EACH_CHANNEL, "this.#publish(frames, this.format, time);"),
      keepingSlot("copyIn(this.cursor.slot"),
    ],
    "BlockProducer.#publish": beforeUse("this.storage.label(this.cursor.slot", "this.cursor.advance(frames);"),
  },
  "impls/blocks/consumer.ts": {
    "BlockConsumer.#take": [
      ...before("for (let done = 0", "if (count > 0) this.cursor.advance(count);"),
      ["{ slot } = this.cursor", "slot = slotBefore"],
    ],
  },
  "impls/audio/producer.ts": {
    "AudioProducer.write": [
      ...before(EACH_CHANNEL, "this.handOver(frames);"),
      keepingSlot("copyIn(cursor.slot"),
      ["return \n", "return frames;\n"],
    ],
    "AudioProducer.#writeQuantum": before(EACH_CHANNEL, "cursor.advance(QUANTUM);"),
  },
  "impls/audio/consumer.ts": {
    "AudioConsumer.read": [
      ...before(EACH_CHANNEL, "this.handOver(frames);"),
      keepingSlot("copyOut(cursor.slot"),
      ["return \n", "return frames;\n"],
    ],
    "AudioConsumer.#readQuantum": before(EACH_CHANNEL, "cursor.advance(QUANTUM);"),
  },
  "impls/locked/sides.ts": {
    "LockedProducer.push": unlockedBefore("return inner."),
    "LockedProducer.write": unlockedBefore("return inner."),
    "LockedProducer.offer": unlockedBefore("return length"),
    "LockedProducer.touch": unlockedBefore("inner.touch"),
    "LockedConsumer.read": unlockedBefore("return inner."),
    "LockedConsumer.skip": unlockedBefore("return inner."),
    "LockedConsumer.#takeOneOf": unlockedBefore("const value"),
  },
};

/** These discard, or pass a publish on, and have no copy of their own. */
export const NOTHING_TO_COPY: Record<string, string[]> = {
  "impls/shared/consumer.ts": ["BulkConsumer.skip"],
  "impls/shared/flush.ts": ["counting", "skippingCursor"],
  "impls/shared/signals.ts": ["withSignals"],
  "impls/messages.ts": ["MessageConsumer.clear"],
  "impls/blocks/producer.ts": ["BlockProducer.publishBlock"],
  "impls/blocks/consumer.ts": ["BlockConsumer.clear", "BlockConsumer.#queued"],
  "impls/audio/consumer.ts": ["AudioConsumer.skip"],
  "impls/audio/side.ts": ["AudioSide.handOver"],
};
