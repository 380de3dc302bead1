import type { ClauseId } from "../../spec/clauses.js";
import type { Subject } from "../../spec/subject.js";
import {
  type Call,
  countOf,
  type Op,
  peerOf,
  READS,
  type Run,
  SINGLES,
  SLICES,
  sideOf,
  WRITES,
  without,
} from "../calls.js";
import { demandOf, move, type Plan } from "../plan/plan.js";
import { channelCounts } from "../plan/sizes.js";
import type { Failure } from "../playback.js";
import { type Replacer, restartedAt, rewritten } from "./rewrite.js";

/**
 * Something that a run may use beyond plain writes that fit and plain reads of what is there. A failure that goes away
 * when a feature is replaced by plainer calls to the same effect belongs to that feature's clause.
 */
export interface Feature {
  readonly clauses: readonly ClauseId[];
  /** Which of several clauses a failure breaks. By default the first. */
  choose?(failure: Failure): ClauseId | undefined;
  /** What was done to make the failure go away, where the failing call does not show it. */
  readonly cure?: string;
  /** The clause of the calls that replace it, if they are a feature too. */
  readonly restsOn?: ClauseId;
  /** Runs that do the same without it, the closest first. There are none if the run does not use it. */
  plainer(run: Run): Run[];
}

type Plainer = Feature["plainer"];

function replacing(ring: Subject, replace: Replacer, restartOp?: Op): Plainer {
  return (run) => {
    const plain = rewritten(ring, run, replace);
    return plain ? [plain, ...(restartOp ? [restartedAt(ring, run, restartOp)] : [])] : [];
  };
}

const dropping =
  (...ops: Op[]): Replacer =>
  (call) =>
    ops.includes(call.op) ? [] : undefined;
const stripping =
  (field: keyof Call): Replacer =>
  (call) =>
    (call[field] ?? false) === false ? undefined : [without(call, field)];

function sameCaller({ by }: Call): Partial<Call> {
  return by === undefined ? {} : { by };
}

function reading(plan: Plan, count: number, call: Call): Call[] {
  return count > 0 ? [move(plan.style.read, count, sameCaller(call))] : [];
}

function everyoneReading(op: Op): Replacer {
  return (call, plan) =>
    call.op === op ? plan.oracle.readers.flatMap((by) => reading(plan, plan.queued(by), { op, by })) : undefined;
}

/** The room for a write, or the data for a read. */
function thereFor(call: Call, plan: Plan): number {
  return sideOf(call) === "producer" ? plan.room : plan.queued(call.by);
}

/** Cuts each of these calls down to what there is. */
function clamping(ops: readonly Op[]): Replacer {
  return (call, plan) => {
    const there = thereFor(call, plan);
    const asked = SLICES.includes(call.op) ? (call.max ?? Infinity) : countOf(call);
    if (!ops.includes(call.op) || asked <= there) return undefined;
    const policy = sideOf(call) === "producer" ? plan.ring.whenFull : plan.ring.whenShort;
    const isRefused = policy === "reject" && !SINGLES.includes(call.op);
    return there === 0 || isRefused ? [] : [move(call.op, there, without(call, "count", "max"))];
  };
}

const askingAvailable: (...ops: Op[]) => Replacer =
  (...ops) =>
  (call) =>
    ops.includes(call.op)
      ? [
          { op: "available" },
          { op: "available", side: "producer" },
          { op: "available", side: call.side, ...sameCaller(call) },
        ]
      : undefined;

const unwatched: Replacer = (call) =>
  call.watch ? [{ op: "available", side: peerOf(sideOf(call)) }, without(call, "watch")] : undefined;

const neverStopping: Replacer = (call, plan) => {
  const stops = SLICES.includes(call.op) && countOf(call) < Math.min(call.max ?? Infinity, thereFor(call, plan));
  return stops ? [{ ...call, max: countOf(call) }] : undefined;
};

/** Replaces the calls that work in place, where the ring has others. */
function copying(...ops: readonly Op[]): Replacer {
  return (call, plan) => {
    const op = sideOf(call) === "producer" ? plan.style.write : plan.style.read;
    if (!ops.includes(call.op) || op === call.op) return undefined;
    const count = SLICES.includes(call.op) ? Math.min(demandOf(call), thereFor(call, plan)) : countOf(call);
    return count > 0 ? [{ ...without(call, "max", "watch"), op, count }] : [];
  };
}

/** The run as each one of the consumers sees it, with one producer. */
function oneOfEachSide(ring: Subject): Plainer {
  return (run) => {
    if ((run.producers ?? 1) === 1 && (run.consumers ?? 1) === 1) return [];
    const isBroadcast = ring.threads === "broadcast";
    const fitted = isBroadcast && ring.whenFull !== "overwrite" ? rewritten(ring, run, clamping(WRITES)) : undefined;
    return Array.from({ length: isBroadcast ? (run.consumers ?? 1) : 1 }, (_, reader) => ({
      ...without(run, "producers", "consumers"),
      calls: (fitted ?? run).calls
        .filter((call) => !isBroadcast || sideOf(call) === "producer" || (call.by ?? 0) === reader)
        .map((call) => without(call, "by")),
    }));
  };
}

function fewestChannels(ring: Subject): Plainer {
  const [channels] = channelCounts(ring);
  return (run) => ((run.channels ?? 1) > channels ? [{ ...run, channels }] : []);
}

/** After a flush, it is the room that is wrong if the failing call is the producer's. */
function flushClause({ run, departure }: Failure): ClauseId | undefined {
  const last = run.calls.at(-1) as Call;
  return sideOf(last) === "producer" && last.op !== "flush" && !departure.isHang ? "flush.room" : undefined;
}

/** The features of a ring's runs, in the order in which they are suspected: the calls that only look come early. */
export function featuresOf(ring: Subject): Feature[] {
  const by = (clause: ClauseId, replace: Replacer, cure?: string, restartOp?: Op): Feature => ({
    clauses: [clause],
    plainer: replacing(ring, replace, restartOp),
    cure,
  });
  const unlessCut = ({ departure }: Failure): ClauseId | undefined =>
    departure.clause === "frame.whole" ? "frame.whole" : undefined;
  const ofElements = (...features: Feature[]): Feature[] => (ring.layout === "messages" ? [] : features);
  return [
    ...ofElements(by("value.exact", stripping("value"), "with ordinary values")),
    by("close.seen", dropping("peerClosed")),
    { ...by("wait.result", askingAvailable("waitFor", "waitForAsync")), restsOn: "available.exact" },
    { ...by("state.exact", askingAvailable("isEmpty", "isFull")), restsOn: "available.exact" },
    { ...by("slices.one-publish", unwatched), restsOn: "available.exact" },
    by("peek.exact", dropping("peek", "at")),
    by("available.exact", dropping("available")),
    by("touch.harmless", dropping("touch"), "without touch"),
    by("close.drains", dropping("close"), "without close"),
    by("copy.independent", dropping("copyRing", "swap"), "without the copy", "copyRing"),
    by("resize.keeps", dropping("resizeRing"), "without the resize", "resizeRing"),
    by("reset.discards", everyoneReading("reset"), "with reads in place of reset", "reset"),
    {
      ...by("flush.discards", everyoneReading("flush"), "with reads in place of flush"),
      clauses: ["flush.discards", "flush.room"],
      choose: flushClause,
    },
    by(
      "clear.discards",
      (call, plan) => (call.op === "clear" ? reading(plan, plan.queued(call.by), call) : undefined),
      "with reads in place of clear",
    ),
    by(
      "skip.exact",
      (call, plan) =>
        call.op === "skip" ? reading(plan, Math.min(countOf(call), plan.queued(call.by)), call) : undefined,
      "with reads in place of skip",
    ),
    by("broadcast.leave", dropping("leave"), "if nobody leaves"),
    by("message.in-place", copying("writeMessage", "readMessage"), "with push and pop"),
    { ...by("slices.stop", neverStopping, "if the callback handles all that it is given"), restsOn: "slices.exact" },
    by("slices.exact", copying(...SLICES), "without slices"),
    {
      ...by(
        "range.default",
        (call) => (call.offset !== undefined && call.after === undefined ? [{ ...call, after: 0 }] : undefined),
        "with the count spelt out",
      ),
      restsOn: "range.explicit",
    },
    by(
      "range.explicit",
      (call) => (call.offset === undefined ? undefined : [without(call, "offset", "after")]),
      "with whole arrays",
    ),
    by("view.respected", stripping("view"), "with arrays that are no views"),
    by("array.not-kept", stripping("reuse"), "if the array is left alone afterwards"),
    {
      clauses: [ring.threads === "broadcast" ? "broadcast.everyone" : "sides.shared"],
      plainer: oneOfEachSide(ring),
      cure: "with one producer and one consumer",
    },
    { clauses: ["frame.whole"], plainer: fewestChannels(ring), cure: "with fewer channels" },
    ...ofElements(
      by("count.zero", (call) => (demandOf(call) === 0 ? [] : undefined), "without the call for nothing"),
      {
        ...by(`full.${ring.whenFull}` as ClauseId, clamping(WRITES), "if no write is larger than the room"),
        choose: unlessCut,
      },
      {
        ...by(`short.${ring.whenShort}` as ClauseId, clamping(READS), "if no read asks for more than is queued"),
        choose: unlessCut,
      },
    ),
  ];
}
