import { framesPut, type HistoryEvent, precedes } from "./history.js";

/** The call that took a frame, and where the frame stands among those that it gave. */
interface Exit {
  readonly event: HistoryEvent;
  readonly offset: number;
}

/** The frames that went in during a history, each by the number that the model knows it by. */
export class HistoryFrames {
  readonly tags: number[] = [];
  readonly puts: HistoryEvent[] = [];
  /** The tags that came out, in the order in which their calls returned. */
  readonly taken: number[] = [];
  readonly #firsts = new Map<HistoryEvent, number>();
  #exits: (Exit | undefined)[] | undefined;
  #kinds: string[] | undefined;

  /** @param events Those of the producers and of one audience. */
  constructor(private readonly events: readonly HistoryEvent[]) {
    for (const event of events) {
      if (event.call.effect === "take") for (const tag of event.tags) this.taken.push(tag);
      this.#firsts.set(event, this.tags.length);
      for (let index = 0, count = framesPut(event); index < count; index++) {
        this.tags.push(event.tags[index]);
        this.puts.push(event);
      }
    }
  }

  firstOf(put: HistoryEvent): number {
    return this.#firsts.get(put) as number;
  }

  /** Only for a frame that came out, and that looks like no other. */
  exitOf(frame: number): Exit | undefined {
    if (!this.#exits) {
      const exits = new Map<number, Exit>();
      for (const event of this.events.filter(({ call }) => call.effect === "take"))
        event.tags.forEach((tag, offset) => exits.set(tag, { event, offset }));
      const counts = new Map<number, number>();
      for (const tag of this.tags) counts.set(tag, (counts.get(tag) ?? 0) + 1);
      this.#exits = this.tags.map((tag) => (counts.get(tag) === 1 ? exits.get(tag) : undefined));
    }
    return this.#exits[frame];
  }

  /** Whether one frame is sure to have come out before another. */
  leftBefore(one: number, other: number): boolean {
    const [first, second] = [this.exitOf(one), this.exitOf(other)];
    if (!first || !second) return false;
    return first.event === second.event ? first.offset < second.offset : precedes(first.event, second.event);
  }

  /** The same for two frames whose places in the queue could be swapped: nobody saw either, and the same discards follow. */
  kindOf(frame: number): string {
    if (!this.#kinds) {
      const seen = new Set(this.events.flatMap(({ call, tags }) => (call.effect === "put" ? [] : tags)));
      const discards = this.events.filter(({ call }) => call.effect === "discard");
      const followers = (put: HistoryEvent): number => discards.filter((discard) => precedes(put, discard)).length;
      this.#kinds = this.tags.map((tag, index) => `${seen.has(tag) ? tag : ""}/${followers(this.puts[index])}`);
    }
    return this.#kinds[frame];
  }
}
