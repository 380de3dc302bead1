// Turns what a ring's own take or look gives into what the contract asks for.
import type { WhenShort } from "../../spec/adapter.js";
import { CALLS } from "../../spec/calls.js";
import { allocatePlane } from "../../spec/chunks.js";
import { layoutOf } from "../../spec/layouts.js";
import { showValue } from "../../spec/phrases.js";
import type { MeasuredQueue } from "./amounts.js";
import { runLength, UNTOUCHED, ZEROS } from "./frames.js";
import { type AdapterEntry, arrow, catching, withGuess } from "./plan.js";
import { FEW, observe, putting, taking, usualCapacity } from "./queue.js";
import {
  copyingLines,
  lengthOf,
  messageLines,
  parametersOf,
  plainGuess,
  resultOf,
  startOf,
  statementOf,
  stepOf,
  type Transfer,
} from "./transfers.js";
import type { Observation, TrialStep } from "./trial.js";

export interface LearnedTake {
  readonly entry: AdapterEntry;
  /** Only if it was seen. */
  readonly whenShort?: WhenShort;
  /** It means "nothing" by this value, which the ring also carries, and has no other way to tell. */
  readonly ambiguous?: { readonly value: unknown };
}

/** What a step does on a ring that has been emptied, and closed if asked. */
async function whenEmpty(queue: MeasuredQueue, step: TrialStep, isClosed = false): Promise<Observation> {
  const closing: TrialStep[] = isClosed
    ? [{ side: "producer", call: CALLS.close, code: queue.close as string, count: 0 }]
    : [];
  return (await observe(queue, [putting(queue, FEW), taking(queue, FEW), ...closing, step])).at(-1) as Observation;
}

/** The same, in a ring whose every slot has been used, if that is another thing: a slot that was set to null, or an old element. */
async function whenDrained(queue: MeasuredQueue, step: TrialStep, isUnchecked: boolean): Promise<Observation> {
  const fresh = await whenEmpty(queue, step);
  if (fresh.outcome !== "returned" || fresh.result !== undefined) return fresh;
  const holds = queue.holds ?? usualCapacity(queue);
  const [, , lapped] = await observe(queue, [putting(queue, holds), taking(queue, holds), step]);
  return lapped.outcome === "returned" && (isUnchecked || lapped.result === null) ? lapped : fresh;
}

function isCarried({ shape }: MeasuredQueue, value: unknown): boolean {
  if (layoutOf(shape).hasChannels || layoutOf(shape).hasLengths) return false;
  if (shape.element === "any") return true;
  const plane = allocatePlane(shape.element, 1);
  if (typeof value === typeof plane[0]) plane[0] = value;
  return Object.is(plane[0], value);
}

/** Whether a result is one by which rings say that they have nothing. An old element is a fault, and is left to show. */
function isSentinel(result: unknown): boolean {
  return result === null || result === false || result === -1 || result === 0 || result === "" || Number.isNaN(result);
}

/**
 * A take or a look of one element, which has to give `undefined` where there is none.
 *
 * @param isUnchecked The ring checks no bounds elsewhere, so an old element from an empty ring is no slip.
 */
export async function learnSingleTake(
  queue: MeasuredQueue,
  transfer: Transfer,
  isUnchecked = false,
): Promise<LearnedTake> {
  const { name, effect } = transfer.call;
  const step = stepOf(queue.shape, transfer, effect === "look" ? 0 : 1);
  const open = await whenDrained(queue, step, isUnchecked);
  const [, given] = await observe(queue, [putting(queue, 1), step]);
  const blocks = open.outcome === "blocked";
  const empty = blocks && queue.close ? await whenEmpty(queue, step, true) : open;
  const result = resultOf({ ...transfer, isAwaited: open.gavePromise || given.gavePromise });
  const isEmpty = blocks && effect === "take" ? undefined : queue.isEmpty;
  const learned = (body: string | string[], guess?: string, more?: Partial<LearnedTake>): LearnedTake => ({
    entry: withGuess({ name, code: arrow(parametersOf(transfer.call).join(", "), body), guess }, transfer.guess),
    whenShort: blocks ? "block" : undefined,
    ...more,
  });
  if (transfer.fillsTarget) {
    const lines = messageLines(transfer);
    if (empty.outcome !== "threw" && empty.result === undefined) return learned(lines);
    if (isEmpty !== undefined) return learned([`if (${isEmpty}) return undefined;`, ...lines]);
    return {
      entry: {
        name,
        missing: `() => the oldest message from ${transfer.expression}, or undefined. It must tell an empty message from none`,
      },
    };
  }
  const ring = blocks ? "a closed and empty ring" : "an empty ring";
  if (empty.outcome === "threw" || (blocks && effect === "look")) {
    const guess = `${ring} is meant to ${empty.outcome === "threw" ? "throw" : "wait"} here`;
    if (isEmpty !== undefined) return learned(`(${isEmpty} ? undefined : ${result})`, guess);
    return effect === "look" && blocks
      ? { entry: { name } }
      : learned(catching([`return ${result};`], "undefined"), guess);
  }
  if (isUnchecked && empty.frames[0] >= 0 && isEmpty !== undefined) {
    const guess = "on an empty ring it gives an old element, and avoiding that is meant to be the caller's job";
    return learned(`(${isEmpty} ? undefined : ${result})`, guess);
  }
  if (transfer.call.gives !== "value") return learned(transfer.expression);
  const isMarker = typeof empty.result === "symbol";
  if (!isSentinel(empty.result) && !isMarker) return learned(transfer.unwrap ? result : transfer.expression);
  const test = isMarker
    ? `String(value) === ${JSON.stringify(String(empty.result))}`
    : `Object.is(value, ${showValue(empty.result)})`;
  const guess = `${ring} is meant to give ${showValue(empty.result)} here`;
  const lines = (also = ""): string[] => [`const value = ${result};`, `return ${also}${test} ? undefined : value;`];
  if (isMarker || !isCarried(queue, empty.result)) return learned(lines(), guess);
  if (isEmpty === undefined) return learned(lines(), guess, { ambiguous: { value: empty.result } });
  if (queue.construction.isShared) return learned(`(${isEmpty} ? undefined : ${result})`, guess);
  // The call is made all the same, so that any harm that it does to an empty ring shows.
  return learned([`const wasEmpty = ${isEmpty};`, ...lines("wasEmpty && ")], guess);
}

/** What a look at any place does well past the contents. */
export async function pastContents(
  queue: MeasuredQueue,
  look: Transfer,
): Promise<"throws" | "gives nothing" | "is unchecked"> {
  const holds = queue.holds ?? FEW;
  const steps = [holds + 2, 2 * holds + 3].map((index) => stepOf(queue.shape, look, index));
  const [, ...past] = await observe(queue, [putting(queue, holds), ...steps]);
  if (past.every(({ outcome }) => outcome === "threw")) return "throws";
  return past.every(({ outcome, result }) => outcome === "returned" && (result ?? undefined) === undefined)
    ? "gives nothing"
    : "is unchecked";
}

/** A look at any place, which has to give `undefined` outside the contents. */
export async function learnIndexedLook(queue: MeasuredQueue, look: Transfer): Promise<AdapterEntry> {
  const { name } = look.call;
  const [empty, , inside, outside] = await observe(queue, [
    stepOf(queue.shape, look, 0),
    putting(queue, 1),
    stepOf(queue.shape, look, 0),
    stepOf(queue.shape, look, 3),
  ]);
  const past = await pastContents(queue, look);
  const givesNull = past === "gives nothing" && outside.result === null;
  // A call that checks its bounds is left to do so, or the adapter would hide a check that is off by one.
  const needsBound = past === "is unchecked" || (givesNull && isCarried(queue, null));
  if (needsBound && queue.size === undefined) return { name };
  const isOddWhenEmpty = typeof empty.result === "object" && empty.result !== null && queue.isEmpty !== undefined;
  // To many rings, a negative index counts from the newest.
  const guards = [
    "index >= 0",
    ...(needsBound ? [`index < ${queue.size}`] : isOddWhenEmpty ? [`!(${queue.isEmpty})`] : []),
  ];
  const result = resultOf({ ...look, isAwaited: inside.gavePromise });
  const body = `(${guards.join(" && ")} ? ${givesNull && !needsBound ? `(${result} ?? undefined)` : result} : undefined)`;
  if (past === "throws") {
    return {
      name,
      code: arrow("index", catching([`return ${body};`], "undefined")),
      guess: "it throws only for an index outside the contents",
    };
  }
  const guess =
    past === "is unchecked" ? "keeping the index inside the contents is meant to be the caller's job" : undefined;
  return { name, code: arrow("index", body), guess };
}

/** What a read of three does with four queued, with two, and with none. */
async function readThree(queue: MeasuredQueue, code: string, transfer: Transfer): Promise<Observation[]> {
  const step = { side: transfer.side, call: transfer.call, code, count: 3 };
  const seen: Observation[] = [];
  for (const queued of [4, 2]) seen.push((await observe(queue, [putting(queue, queued), step]))[1]);
  return [...seen, await whenEmpty(queue, step)];
}

/** Lines that read no more than is queued, for a read that does not say how much it gave. */
function clampedLines({ shape, size }: MeasuredQueue, read: Transfer, least: number): string[] | undefined {
  if (size === undefined || shape.element === "any") return undefined;
  const most = least > 0 ? `Math.max(${least}, ${size})` : size;
  const moving = read.givesArray ? copyingLines(shape, read) : [statementOf(read), "return count;"];
  return [
    `const count = Math.min(${lengthOf(shape, "target")}, ${most});`,
    `target = ${startOf(shape, "target")};`,
    ...moving,
  ];
}

function wrapRead(
  queue: MeasuredQueue,
  read: Transfer,
  [whole, short, empty]: Observation[],
): string | string[] | undefined {
  const { shape, size, construction } = queue;
  const [result, length] = [resultOf(read), lengthOf(shape, "target")];
  const threw = short.outcome === "threw" || empty.outcome === "threw";
  const safely = (body: string | string[]): string | string[] =>
    threw ? catching(typeof body === "string" ? [`return ${body};`] : body, "0") : body;
  if (short.outcome === "blocked") return clampedLines(queue, read, 1);
  // Some rings pad what they give, so that its length would claim too much.
  const padsCount = short.result === whole.result && short.frames[2] === ZEROS;
  if (read.givesArray) return padsCount ? clampedLines(queue, read, 0) : safely(copyingLines(shape, read));
  // A count that is out by one in both reads is a count, and its fault is left to show.
  const isCount = whole.result === 3 || [-1, 1].some((by) => whole.result === 3 + by && short.result === 2 + by);
  const count = isCount ? result : whole.result === 3 * shape.channels ? `${result} / channels` : undefined;
  if (count !== undefined && !padsCount) {
    const counts = [short, empty].every(
      (seen) => seen.outcome !== "returned" || (typeof seen.result === "number" && seen.result >= 0),
    );
    return safely(counts ? count : `Math.max(0, Number(${count}) || 0)`);
  }
  if (short.outcome === "threw" && short.frames[0] < 0) return safely([statementOf(read), `return ${length};`]);
  if (whole.result === true && short.result === false && short.frames[0] < 0)
    return safely(`(${result} ? ${length} : 0)`);
  if (Object(short.result).length === 2 && Object(whole.result).length === 3) return safely(`${result}?.length ?? 0`);
  if (size === undefined || construction.isShared || short.outcome === "threw") return clampedLines(queue, read, 0);
  return safely([`const before = ${size};`, statementOf(read), `return before - ${size};`]);
}

function whenShortOf([, short, empty]: Observation[]): WhenShort | undefined {
  if (empty.outcome === "blocked") return "block";
  if (short.result === 0) return "reject";
  if (runLength(short.frames) !== 2) return undefined;
  return short.frames[2] === ZEROS ? "pad" : short.frames[2] === UNTOUCHED ? "partial" : undefined;
}

/** A take of many, which has to give their number. */
export async function learnRead(queue: MeasuredQueue, transfer: Transfer): Promise<LearnedTake> {
  const { name, parameters } = transfer.call;
  const { code: plain } = plainGuess(queue.shape, transfer);
  const seen = await readThree(queue, plain, transfer);
  if (parameters.includes("callback"))
    return { entry: { name, code: plain, guess: transfer.guess }, whenShort: whenShortOf(seen) };
  const read = { ...transfer, isAwaited: seen.some(({ gavePromise }) => gavePromise) };
  let body = wrapRead(queue, read, seen);
  if (body === undefined)
    return { entry: { name, missing: `${plain}, but it must give how many it gave, and not wait for more than one` } };
  let guess = String(body).includes("} catch {") ? "it throws only when too little is queued" : undefined;
  if (String(body).includes("Math.min(")) guess = "asking for no more than is queued is meant to be the caller's job";
  if (String(body).includes("const before")) guess = "its result is not meant to be the number that it gave";
  guess = withGuess({ guess }, transfer.guess).guess;
  if (seen[2].outcome === "blocked" && queue.close) {
    const closed = await whenEmpty(queue, { ...stepOf(queue.shape, read, 3), code: arrow("target", body) }, true);
    if (closed.outcome === "threw") body = catching(typeof body === "string" ? [`return ${body};`] : body, "0");
    else if (closed.outcome === "returned" && typeof body === "string" && closed.result !== 0 && !(closed.moved > 0))
      body = `Math.max(0, Number(${body}) || 0)`;
  }
  const code = arrow("target", body);
  const wrapped = await readThree(queue, code, read);
  // All or nothing, and silence in place of nothing: the contract has no such read, so the silence goes to a copy.
  const silences =
    wrapped.slice(1).some(({ result, frames }) => result === 0 && frames[0] === ZEROS) &&
    whenShortOf(wrapped) === "reject";
  if (silences && queue.size !== undefined) {
    const lines = [
      `if (${queue.size} < ${lengthOf(queue.shape, "target")}) return 0;`,
      ...(typeof body === "string" ? [`return ${body};`] : body),
    ];
    return {
      entry: { name, code: arrow("target", lines), guess: "it is meant to zero the target when it refuses" },
      whenShort: "reject",
    };
  }
  return { entry: { name, code, guess }, whenShort: whenShortOf(wrapped) };
}
