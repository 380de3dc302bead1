import type { ScenarioSize } from "../ring/target.js";
import type { Setting } from "../ring/side.js";
import type { Event } from "./history.js";

/** A complete history, with what is needed to judge it. */
export class Case {
  /** For each producer, the tags of the frames that the ring accepted, in order. */
  readonly accepted: number[][];
  /** Each call that put frames in, with their places in `accepted`. */
  readonly entries: { event: Event; producer: number; from: number; to: number }[] = [];
  /** The sets of consumers that between them get each frame once: one set, or for a broadcast one a consumer. */
  readonly audiences: number[][];

  constructor(
    readonly events: readonly Event[],
    readonly setting: Setting,
    readonly size: ScenarioSize,
  ) {
    this.accepted = Array.from({ length: size.producers }, () => []);
    for (const event of events) {
      if (event.kind !== "put" || !(event.count > 0)) continue;
      const producer = event.thread;
      const from = this.accepted[producer].length;
      this.accepted[producer] = this.accepted[producer].concat(event.tags.slice(0, event.count));
      this.entries.push({ event, producer, from, to: this.accepted[producer].length });
    }
    const consumers = Array.from({ length: size.consumers }, (_, index) => size.producers + index);
    this.audiences = setting.ring.threads === "broadcast" ? consumers.map((thread) => [thread]) : [consumers];
  }

  isProducer({ thread }: Event): boolean {
    return thread < this.size.producers;
  }

  /** The other side's `close`, if it made one. */
  peerClose(event: Event): Event | undefined {
    return this.events.find((other) => other.name === "close" && this.isProducer(other) !== this.isProducer(event));
  }
}
