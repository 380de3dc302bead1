import type { Effort } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import { type Call, offers } from "../calls.js";
import { longestValid } from "../play/messages.js";
import { move, type Plan, stylesOf } from "./plan.js";
import { distinct, range, sizeOf, smallestCapacities } from "./sizes.js";
import { byEffort, type Sketch, type Sweep } from "./sweep.js";

const OTHER_CALLS: readonly Call[] = [
  { op: "available" },
  { op: "available", side: "producer" },
  { op: "peek" },
  { op: "skip", count: 1 },
  { op: "clear" },
  { op: "reset" },
  { op: "flush" },
];

/** The plainest calls with their smallest counts; and each call that moves data or changes the ring, once. */
function alphabets(ring: Subject, capacity: number): Call[][] {
  const styles = stylesOf(ring);
  const [{ write, read }] = styles;
  const longest = longestValid(ring, capacity);
  const plain =
    ring.layout === "messages"
      ? [...distinct([0, longest >> 1, longest]).map((length) => move(write, 1, { length })), move(read, 1)]
      : [1, 2].flatMap((count) => [move(write, count), move(read, count)]);
  const ones = styles.flatMap((style) => [
    move(style.write, 1, ring.layout === "messages" ? { length: 1 } : {}),
    move(style.read, 1),
  ]);
  const wide = [
    ...new Map(ones.map((call) => [call.op, call])).values(),
    ...OTHER_CALLS.filter((call) => offers(ring, call)),
  ];
  return wide.length > 2 ? [plain, wide] : [plain];
}

/** Every sequence of calls at the smallest capacities, as long as the effort allows. */
export function everySequence(ring: Subject, effort: Effort): Sweep {
  const most = byEffort(effort, 128, 350, 70_000);
  const sketches = smallestCapacities(ring, byEffort(effort, 2, 3, 3)).flatMap((capacity) => {
    const size = sizeOf(ring, capacity);
    return alphabets(ring, capacity).flatMap((alphabet) => {
      const length = Math.floor(Math.log(most + 0.5) / Math.log(alphabet.length));
      const digits = range(0, length - 1).map((place) => alphabet.length ** place);
      return range(0, alphabet.length ** length - 1).map((number): Sketch => {
        const draw = (plan: Plan): unknown =>
          plan.add(...digits.map((worth) => alphabet[Math.floor(number / worth) % alphabet.length])).drain();
        return { size, draw };
      });
    });
  });
  return { name: "every short sequence", sketches };
}
