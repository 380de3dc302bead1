// The forms of call that the stages can judge. A row of any other form would be made, and its result let through.
import type { CallSpec, Carrier, Effect, Gives } from "./call-spec.js";

/** For each effect, what a call may give with each carrier, and with none. Extend it only after every stage's judges. */
const FORMS = {
  put: {
    array: ["count", "boolean"],
    value: ["boolean"],
    slices: ["count"],
    view: ["boolean"],
    records: ["count"],
    prepared: ["boolean"],
  },
  take: {
    array: ["count"],
    value: ["value"],
    slices: ["count"],
    view: ["boolean"],
    target: ["length"],
    sample: ["value"],
  },
  look: { value: ["value"], blocks: ["nothing"], none: ["time"] },
  skip: { none: ["count"] },
  discard: { none: ["nothing"] },
  count: { none: ["count", "boolean"] },
  wait: { none: ["boolean"] },
  close: { none: ["nothing"] },
  closed: { none: ["boolean"] },
  copy: { none: ["nothing"] },
  resize: { none: ["nothing"] },
  none: { prepared: ["chunk"], none: ["nothing", "boolean", "format"] },
} as const;

type Forms = typeof FORMS;
type FormsOf<E extends Effect> = {
  [C in keyof Forms[E]]: (C extends Carrier ? { readonly carrier: C } : { readonly carrier?: undefined }) & {
    readonly effect: E;
    readonly gives: Forms[E][C] extends readonly (infer Given)[] ? Given : never;
  };
}[keyof Forms[E]];

/** The columns `effect`, `carrier` and `gives`, as they may go together. */
export type JudgedForm = { [E in Effect]: FormsOf<E> }[Effect];

const GIVEN: Readonly<Record<Effect, Partial<Record<Carrier | "none", readonly Gives[]>>>> = FORMS;

/** An error of ringkit's own, and never the ring's. */
export function noJudge({ name, effect, carrier, gives }: CallSpec, lack = ""): Error {
  const form = `effect ${effect}, carrier ${carrier ?? "none"}, gives ${gives}`;
  return new Error(`No stage can judge ${name} (${form})${lack && `: its row has no ${lack}`}. See spec/judged.ts.`);
}

/** Whether the model knows by its effect alone how much a call moves. */
export function movesFrames({ effect }: CallSpec): boolean {
  return effect === "put" || effect === "take" || effect === "skip";
}

/** Throws unless the stages can judge all that a call gives and does. */
export function requireJudge(call: CallSpec): void {
  const { effect, carrier, gives, results, step } = call;
  if (!GIVEN[effect]?.[carrier ?? "none"]?.includes(gives)) throw noJudge(call);
  const isAnswer = !movesFrames(call) && (gives === "count" || gives === "boolean" || gives === "chunk");
  if (isAnswer && !results) throw noJudge(call, "results");
  if ((effect === "discard" || effect === "resize") && !step) throw noJudge(call, "step");
}
