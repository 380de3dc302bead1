// The calls that a ring need not have. It walks the table, and keeps each for which a member behaves.
import type { WhenFull } from "../../spec/adapter.js";
import type { Role } from "../../spec/call-spec.js";
import { CALLS, type Call } from "../../spec/calls.js";
import { callsOfSide, isMovable } from "../../spec/offered.js";
import { agreesWithModel, behaves, behavesAtFirst, type SizedQueue } from "./agreement.js";
import { findAnswer, type MeasuredQueue } from "./amounts.js";
import { type AdapterEntry, arrow, withGuess } from "./plan.js";
import { learnPut } from "./puts.js";
import { nominees, observe, putting, taking, transfersFor } from "./queue.js";
import { learnIndexedLook, learnSingleTake, pastContents } from "./takes.js";
import { parametersOf, plainGuess, type Transfer } from "./transfers.js";
import type { TrialStep } from "./trial.js";

/** A ring wraps all of its elements in one way. Any other way would only reach into its storage. */
export function usableTransfers(queue: SizedQueue, side: Role, call: Call): Transfer[] {
  return transfersFor(queue, side, call).filter(({ unwrap }) => !unwrap || unwrap === queue.take.unwrap);
}

/** The first way to make a call that moves or shows data as it should, or else does so on a new ring. */
export async function findTransfer(queue: SizedQueue, side: Role, call: Call): Promise<Transfer | undefined> {
  const transfers = usableTransfers(queue, side, call);
  for (const transfer of transfers) {
    if (await behaves(queue, plainGuess(queue.shape, transfer))) return transfer;
  }
  for (const transfer of transfers) {
    const guess = `${transfer.member} is meant to be the contract's ${call.name}. It was only until something had been taken, which may be a bug`;
    if (await behavesAtFirst(queue, plainGuess(queue.shape, transfer))) return withGuess(transfer, guess);
  }
  return undefined;
}

const closing = (code: string): TrialStep => ({ side: "producer", call: CALLS.close, code, count: 0 });

/** The producer's call after which what is queued stays readable, and nothing more is waited for or taken. */
export async function findClose(queue: SizedQueue): Promise<string | undefined> {
  for (const member of nominees(queue.members.producer, "producer", CALLS.close)) {
    const code = arrow("", `void ${member.express()}`);
    if (member.arity === undefined || !(await agreesWithModel(queue, [putting(queue, 2), closing(code)]))) continue;
    const [, taken] = await observe(queue, [closing(code), taking(queue, 1)]);
    const [open] = await observe(queue, [taking(queue, 1)]);
    const endsWaits = open.outcome === "blocked" && (taken.outcome !== "blocked" || member.name === CALLS.close.name);
    if (endsWaits || (await findClosed(queue, code))) return code;
  }
  return undefined;
}

async function findClosed(queue: SizedQueue, close: string): Promise<string | undefined> {
  for (const member of nominees(queue.members.consumer, "consumer", CALLS.peerClosed)) {
    const asking: TrialStep = { side: "consumer", call: CALLS.peerClosed, code: arrow("", member.express()), count: 0 };
    if (await agreesWithModel(queue, [putting(queue, 2), asking, closing(close), asking])) return asking.code;
  }
  return undefined;
}

/** The adapter's call for a way to move or show data that is not a basic one. */
export async function entryOfTransfer(
  queue: MeasuredQueue,
  transfer: Transfer,
  whenFull: WhenFull,
): Promise<AdapterEntry | undefined> {
  const { side, call, guess } = transfer;
  if (call.carrier !== "value") return { name: call.name, code: plainGuess(queue.shape, transfer).code, guess };
  if (call.parameters.includes("index")) return withGuess(await learnIndexedLook(queue, transfer), guess);
  if (call.effect === "put") {
    const put = await learnPut(queue, transfer);
    return agreeWhenFull(put.whenFull, whenFull) ? put.entry : undefined;
  }
  const indexed = call.effect === "look" ? await findTransfer(queue, side, CALLS.at) : undefined;
  const isUnchecked = indexed !== undefined && (await pastContents(queue, indexed)) === "is unchecked";
  const { entry, ambiguous } = await learnSingleTake(queue, transfer, isUnchecked);
  return ambiguous && queue.shape.element === "any" ? undefined : entry;
}

/** Whether two puts can be calls of one ring. For a single element, to take what fits is to take all or nothing. */
export function agreeWhenFull(a: WhenFull, b: WhenFull): boolean {
  return a === b || [a, b].every((rule) => rule === "partial" || rule === "reject" || rule === "pipe");
}

/** A call that carries no data. */
async function learnPlainCall(queue: MeasuredQueue, side: Role, call: Call): Promise<AdapterEntry | undefined> {
  const parameters = parametersOf(call).join(", ");
  for (const member of nominees(queue.members[side], side, call).filter(({ arity }) => arity !== undefined)) {
    const expression = member.express(...parametersOf(call));
    const direct = arrow(parameters, expression);
    const seen = await behaves(queue, { side, call, code: direct });
    const [, excess] =
      call.effect === "skip" ? await observe(queue, [putting(queue, 2), { side, call, code: direct, count: 3 }]) : [];
    if (seen && excess?.outcome !== "threw") {
      const dropsResult = call.gives === "nothing" && !seen.gavePromise;
      return { name: call.name, code: dropsResult ? arrow(parameters, `void ${expression}`) : direct };
    }
    if (call.effect !== "skip" || queue.size === undefined) continue;
    const code = arrow(parameters, [`count = Math.min(count, ${queue.size});`, `${expression};`, "return count;"]);
    const guess = "skipping no more than is queued is meant to be the caller's job";
    if (await behaves(queue, { side, call, code })) return { name: call.name, code, guess };
  }
  return undefined;
}

/** Whether trying a call can tell what it means. Time, formats and frames of a stream need traits that only the user knows. */
function canBeTried(queue: MeasuredQueue, call: Call): boolean {
  const traits = { ...queue.shape, threads: queue.construction.isShared ? "spsc" : "none" };
  const needsTraits = call.countsFrames || call.staysInBlock || call.parameters.includes("time");
  return !needsTraits && (call.carrier === undefined || isMovable(call)) && (call.appliesTo?.(traits as never) ?? true);
}

/** The calls of one side that may be learned. */
export function callsToTry(queue: MeasuredQueue, side: Role): Call[] {
  // Nothing that one thread can see shows that a discard is safe while the other side runs.
  const suitsThreads = ({ effect, needsIdleRing }: Call): boolean =>
    effect !== "discard" || Boolean(needsIdleRing) === queue.construction.isShared;
  const isAboutNoRoom = ({ effect }: Call): boolean =>
    effect === "count" && side === "producer" && queue.holds === undefined;
  return callsOfSide(side).filter((call) => canBeTried(queue, call) && suitsThreads(call) && !isAboutNoRoom(call));
}

export async function learnCall(
  queue: MeasuredQueue,
  side: Role,
  call: Call,
  whenFull: WhenFull,
): Promise<AdapterEntry | undefined> {
  const entry = (code: string | undefined): AdapterEntry => ({ name: call.name, code });
  if (isMovable(call)) {
    const transfer = await findTransfer(queue, side, call);
    return transfer && entryOfTransfer(queue, transfer, whenFull);
  }
  switch (call.effect) {
    case "close":
      return withGuess(
        entry(side === "producer" ? queue.close : undefined),
        "it is meant to end the stream, and leave what is queued readable",
      );
    case "closed":
      return entry(side === "consumer" && queue.close ? await findClosed(queue, queue.close) : undefined);
    case "count": {
      const answer = await findAnswer(queue, side, call);
      return entry(answer && arrow("", answer));
    }
    case "discard": {
      const found = await learnPlainCall(queue, side, call);
      const guess = "it is only for an idle ring; call it clear if it is safe while the producer runs";
      return found && call.needsIdleRing ? { ...found, guess } : found;
    }
    default:
      return learnPlainCall(queue, side, call);
  }
}

export async function learnOptionalCalls(
  queue: MeasuredQueue,
  side: Role,
  whenFull: WhenFull,
): Promise<AdapterEntry[]> {
  const entries: AdapterEntry[] = [];
  // Where one object serves both sides, it is enough to ask each about what it needs.
  const others = side === "producer" ? "data" : "room";
  for (const call of callsToTry(queue, side).filter(({ isBasic, asksAbout }) => !isBasic && asksAbout !== others)) {
    const entry = await learnCall(queue, side, call, whenFull);
    if (entry?.code !== undefined) entries.push(entry);
  }
  return entries;
}
