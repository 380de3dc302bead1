import { Random } from "../../spec/random.js";
import type { Subject } from "../../spec/subject.js";
import { type CallName, OTHERS, PUTS, TAKES } from "./flow/flow.js";
import { improvise } from "./flow/improvise.js";
import { FlowSource, type Size } from "./flow/source.js";
import { type Outcome, Player } from "./run.js";

/** Short of 2^7, where the narrowest counter could be to blame. */
const FRAMES = 60;
const TRIES = 4;

/** The calls that a ring offers and that this stage can judge. */
export function offeredCalls({ offers, layout, delay }: Subject): CallName[] {
  const isOffered = (name: CallName): boolean => {
    if (name === "room") return offers.producer.includes("available");
    const isProducers = name === "isFull" || name === "flush" || PUTS.some((put) => put === name);
    return (isProducers ? offers.producer : offers.consumer).some((call) => call === name);
  };
  const judged: readonly CallName[] = delay
    ? ["write", "push", "read", "pop"]
    : layout === "messages"
      ? ["push", "writeMessage", "pop", "readMessage", "available", "isEmpty", "peek", "clear", "flush"]
      : [...PUTS, ...TAKES, ...OTHERS].filter((name) => !name.endsWith("Message"));
  return judged.filter(isOffered);
}

/**
 * Those of a ring's calls that work while it is new. One that is wrong from the start is the business of the
 * `properties` stage, and must neither be taken for an overflow nor keep the other calls from being tried.
 *
 * @returns The calls, or how the ring failed if it has no way to move data.
 */
export function soundCalls(subject: Subject, size: Size, tick: () => void): CallName[] | Outcome {
  const offered = offeredCalls(subject);
  const failureWith = (calls: readonly CallName[]): Outcome | undefined => {
    const player = new Player(new FlowSource(subject, size, calls), tick);
    for (let index = 0; index < TRIES; index++) {
      const outcome = player.record({ moved: 0n, streamed: 0, queued: 0 }, (flow) => {
        if (flow.ring.capacity > FRAMES && index > 0) flow.advance(FRAMES);
        else
          improvise(flow, new Random(index), {
            boundary: 0,
            end: Math.min(FRAMES, 2 ** 7 - flow.ring.capacity),
            staysFull: index % 2 === 1,
          });
      });
      if (outcome.slip || outcome.isLost) return outcome;
    }
    return undefined;
  };
  const failure = failureWith(offered);
  if (!failure) return offered;
  const takes = TAKES.filter((name) => offered.includes(name));
  const pairs = PUTS.filter((name) => offered.includes(name)).flatMap((put) =>
    takes.map((take): CallName[] => [put, take]),
  );
  const pair = pairs.find((calls) => !failureWith(calls));
  return pair ? offered.filter((name) => pair.includes(name) || !failureWith([...pair, name])) : failure;
}
