import { openRing, type Subject } from "../../../spec/subject.js";
import { DelayFlow } from "./delay-flow.js";
import type { CallName, Flow, FlowPlan } from "./flow.js";
import { MessageFlow } from "./message-flow.js";
import { Pattern } from "./pattern.js";
import { QueueFlow } from "./queue-flow.js";

/** As requested of the ring. */
export interface Size {
  readonly capacity: number;
  readonly channels: number;
}

/** Opens new rings of one size, each with a flow through it. */
export class FlowSource implements FlowPlan {
  /** What the rings really hold. */
  readonly holds: number;
  readonly #patterns = new Map<number | undefined, Pattern>();

  constructor(
    readonly subject: Subject,
    readonly size: Size,
    readonly calls: readonly CallName[],
  ) {
    this.holds = subject.holds(size.capacity);
  }

  /** @param period After how many frames the data repeats, if that matters. */
  open(period?: number): Flow {
    const { subject, size } = this;
    const ring = openRing(subject, { ...size, consumers: subject.threads === "broadcast" ? 2 : 1 });
    const pattern = this.#patterns.get(period) ?? new Pattern(ring.shape, this.holds + 1, period);
    this.#patterns.set(period, pattern);
    if (subject.layout === "messages") return new MessageFlow(ring, this, pattern);
    return subject.delay ? new DelayFlow(ring, this, pattern) : new QueueFlow(ring, this, pattern);
  }
}
