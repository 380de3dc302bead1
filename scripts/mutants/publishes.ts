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

/** The same for a copy that has its slot already. */
const sooner = (copy: string, publish: string): Replacement[] => [
  [publish, ""],
  [copy, `${publish} ${copy}`],
];
/** The lock publishes when it is released. */
const unlockedBefore = (copy: string): Replacement[] => sooner(copy, "mutex.release();");
const inPlace = (callback: string, publish: string): Replacement[] => [
  ...before(`this._lend(${callback}, length);`, publish),
  [`this._lend(${callback}, length);`, `${callback}(this.storage.view(bodyAt(slotBefore), length));`],
];
const EACH_CHANNEL = "for (let channel = 0;";

export const EARLY_PUBLISHES: Record<string, Record<string, Replacement[]>> = {
  "impls/shared.ts": {
    "Producer.push": beforeUse("storage.set(cursor.slot", "cursor.advance(1);"),
    "Producer.write": beforeUse("storage.copyIn(cursor.slot", "cursor.advance(frames);"),
    "BulkConsumer.read": beforeUse("this.storage.copyOut(cursor.slot", "cursor.advance(frames);"),
    "Consumer.pop": beforeUse("const value = this.storage.get(cursor.slot", "cursor.advance(1);"),
    "Side._lend": [
      ...before("let done", "if (done > 0) cursor.advance(done);", "cursor.advance(count);"),
      ["let slot = cursor.slot", "let slot = slotBefore"],
    ],
  },
  "impls/frames.ts": {
    "FrameConsumer.pop": [
      ["if (frame !== undefined) this.cursor.advance(1);", ""],
      [
        'this.#frameAt("pop", 0, target);',
        `target ?? this.#reused; const start = this._find(0); if (start < 0) return undefined;
        this.cursor.advance(1); this.storage.copyOut(start, frame, 0, this.channels);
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
    "MessageProducer.push": beforeUse("this.storage.copyIn(bodyAt(this.cursor.slot", "this.#publish(length);"),
    "MessageProducer.writeMessage": inPlace("fill", "this.#publish(length);"),
    "MessageProducer.#publish": beforeUse(
      "this.lengths[lengthWordAt(this.cursor.slot",
      "this.cursor.advance(recordBytes(length));",
    ),
    "MessageConsumer.readMessage": inPlace("drain", "this.cursor.advance(recordBytes(length));"),
    "MessageConsumer.#takeInto": beforeUse(
      "this.storage.copyOut(bodyAt(this.cursor.slot",
      "this.cursor.advance(recordBytes(length));",
    ),
  },
  "impls/blocks.ts": {
    "BlockProducer.#enqueue": [
      ...before(EACH_CHANNEL, "this.#publish(frames, this.format, time);"),
      keepingSlot("copyIn(this.cursor.slot"),
    ],
    "BlockProducer.#publish": beforeUse("this.storage.label(this.cursor.slot", "this.cursor.advance(frames);"),
    "BlockConsumer.#take": [
      ...before("for (let done = 0", "if (count > 0) this.cursor.advance(count);"),
      ["{ slot } = this.cursor", "slot = slotBefore"],
    ],
  },
  "impls/worklet.ts": {
    "AudioProducer.write": before(EACH_CHANNEL, "cursor.advance(frames);"),
    "AudioProducer.#writeQuantum": before(EACH_CHANNEL, "cursor.advance(QUANTUM);"),
    "AudioConsumer.read": before(EACH_CHANNEL, "cursor.advance(frames);"),
    "AudioConsumer.#readQuantum": before(EACH_CHANNEL, "cursor.advance(QUANTUM);"),
  },
  "impls/mpmc.ts": {
    "MpmcProducer.push": sooner("storage.set(", "end.finish(1);"),
    "MpmcProducer.#put": sooner("this.storage.copyIn(", "end.finish(count);"),
    "MpmcConsumer.pop": sooner("const value", "end.finish(1);"),
    "MpmcConsumer.read": sooner("storage.copyOut(", "end.finish(given);"),
  },
  "impls/overwriting.ts": {
    "OverwritingProducer.push": sooner("this.storage.set(", "this.#publish(start + 1);"),
    "OverwritingProducer.write": sooner("this.storage.copyIn(", "this.#publish(start + part);"),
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
  "impls/shared.ts": ["BulkConsumer.skip", "SignallingCursor.available", "SignallingCursor.advance"],
  "impls/overwriting.ts": ["OverwritingConsumer.skip", "OverwritingConsumer.#confirm"],
  "impls/messages.ts": ["MessageConsumer.clear"],
  "impls/blocks.ts": ["BlockProducer.publishBlock", "BlockConsumer.clear", "BlockConsumer.#queued"],
  "impls/worklet.ts": ["AudioConsumer.skip", "AudioSide._handOver"],
};
