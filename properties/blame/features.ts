import type { Scenario } from "../../core/scenario.js";
import { channelCounts } from "../../core/sizes.js";
import type { ClauseId } from "../../spec/clauses.js";
import { layoutOf } from "../../spec/layouts.js";
import { offeredCalls, ROLES } from "../../spec/offered.js";
import { callOf, demandOf, type Op, sideOf, without } from "../../spec/op.js";
import type { Subject } from "../../spec/subject.js";
import type { FailedRun } from "../playback.js";
import {
  askingAvailable,
  clamping,
  copying,
  either,
  inTurn,
  neverStopping,
  ofClause,
  plainly,
  stripping,
  unwatched,
} from "./replacers.js";
import { type Replacer, restartedAt, rewritten } from "./rewrite.js";

/**
 * Something that a scenario may use beyond plain writes that fit and plain reads of what is there. A failure that goes
 * away when a feature is replaced by plainer calls to the same effect belongs to that feature's clause.
 */
export interface Feature {
  readonly clauses: readonly ClauseId[];
  /** Which of several clauses a failure breaks. By default the one that it shows, or else the first. */
  choose?(failure: FailedRun): ClauseId | undefined;
  /** What was done to make the failure go away, where the failing call does not show it. */
  readonly cure?: string;
  /** The clauses of the calls that replace it, or that it cannot be tried without. */
  readonly restsOn?: readonly ClauseId[];
  /** Scenarios that do the same without it, the closest first. There are none if the scenario does not use it. */
  plainer(scenario: Scenario): Scenario[];
}

type Details = Partial<Omit<Feature, "plainer">> & {
  /** Its calls start the ring afresh, so what follows them is tried on a new ring too. */
  readonly restarts?: true;
};

/** The scenario as each one of the consumers sees it, with one producer. */
function oneOfEachSide(ring: Subject): Feature["plainer"] {
  return (scenario) => {
    if ((scenario.producers ?? 1) === 1 && (scenario.consumers ?? 1) === 1) return [];
    const isBroadcast = ring.threads === "broadcast";
    const fitted =
      isBroadcast && ring.whenFull !== "overwrite" ? rewritten(ring, scenario, clamping("put")) : undefined;
    return Array.from({ length: isBroadcast ? (scenario.consumers ?? 1) : 1 }, (_, reader) => ({
      ...without(scenario, "producers", "consumers"),
      calls: (fitted ?? scenario).calls
        .filter((op) => !isBroadcast || sideOf(op) === "producer" || (op.by ?? 0) === reader)
        .map((op) => without(op, "by")),
    }));
  };
}

function fewestChannels(ring: Subject): Feature["plainer"] {
  const [channels] = channelCounts(ring);
  return (scenario) => ((scenario.channels ?? 1) > channels ? [{ ...scenario, channels }] : []);
}

/** After a flush, it is the room that is wrong if the failing call is the producer's. */
function flushClause({ scenario, departure }: FailedRun): ClauseId | undefined {
  const last = scenario.calls.at(-1) as Op;
  return sideOf(last) === "producer" && callOf(last).effect !== "discard" && !departure.isHang
    ? "flush.room"
    : undefined;
}

const unlessCut = ({ departure }: FailedRun): ClauseId | undefined =>
  departure.clause === "frame.whole" ? "frame.whole" : undefined;

/** The features of a ring's scenarios, in the order in which they are suspected: the calls that only look come early. */
export function featuresOf(ring: Subject): Feature[] {
  const by = (clause: ClauseId, replace: Replacer, details: Details = {}): Feature => ({
    clauses: [clause],
    ...details,
    plainer(scenario) {
      const plain = rewritten(ring, scenario, replace);
      return plain ? [plain, ...(details.restarts ? [restartedAt(ring, scenario, clause)] : [])] : [];
    },
  });
  const calls = (clause: ClauseId, details?: Details, replace = plainly): Feature =>
    by(clause, ofClause(clause, replace), details);
  if (ring.delay) return [by("delay.touch", ofClause("touch.harmless", plainly), { cure: "without touch" })];
  const ofFrames = (...features: Feature[]): Feature[] => (layoutOf(ring).hasLengths ? [] : features);
  const first = [
    by("lock.timeout", either(inTurn("lock.timeout"), ofClause("lock.timeout", plainly))),
    by("format.mid-call", inTurn("format.mid-call"), { restsOn: ["format.discards", "format.refuses"] }),
    ...ofFrames(by("value.exact", stripping("value"), { cure: "with ordinary values" })),
    by("time.kept", either(ofClause("time.kept", plainly), stripping("time")), {
      clauses: ["time.kept", "time.no-drift"],
      restsOn: ["block.whole"],
    }),
    calls("close.seen"),
    calls("wait.result", { restsOn: ["available.exact"] }, askingAvailable),
    calls("state.exact", { restsOn: ["available.exact"] }, askingAvailable),
    by("slices.one-publish", unwatched, { restsOn: ["available.exact"] }),
    calls("peek.exact"),
    calls("block.walk"),
    calls("frames.counted"),
    calls("available.exact"),
    calls("touch.harmless", { cure: "without touch" }),
    calls("close.drains", { cure: "without close" }),
    calls("copy.independent", { cure: "without the copy", restarts: true }),
    calls("resize.keeps", { cure: "without the resize", restarts: true }),
    calls("reset.discards", { cure: "with reads in place of reset", restarts: true }),
    calls("flush.discards", {
      cure: "with reads in place of flush",
      clauses: ["flush.discards", "flush.room"],
      choose: flushClause,
    }),
    calls("clear.discards", { cure: "with reads in place of clear" }),
    by("format.refuses", (op, { model }) => (model.isStale && callOf(op).effect === "put" ? [] : undefined), {
      restsOn: ["format.discards"],
    }),
    calls("format.discards", { cure: "with reads in place of the change of format" }),
    calls("skip.exact", { cure: "with reads in place of skip" }),
    calls("broadcast.leave", { cure: "if nobody leaves" }),
  ];
  const last = [
    calls("message.in-place", { cure: "with push and pop" }, copying),
    by("slices.stop", neverStopping, {
      cure: "if the callback handles all that it is given",
      restsOn: ["slices.exact"],
    }),
    calls("slices.exact", { cure: "without slices" }, copying),
    by(
      "range.default",
      (op) => (op.offset !== undefined && op.after === undefined ? [{ ...op, after: 0 }] : undefined),
      {
        cure: "with the count spelt out",
        restsOn: ["range.explicit"],
      },
    ),
    by("range.explicit", (op) => (op.offset === undefined ? undefined : [without(op, "offset", "after")]), {
      cure: "with whole arrays",
    }),
    by("view.respected", stripping("view"), { cure: "with arrays that are no views" }),
    by("array.not-kept", stripping("reuse"), { cure: "if the array is left alone afterwards" }),
    {
      clauses: [ring.threads === "broadcast" ? "broadcast.everyone" : "sides.shared"],
      plainer: oneOfEachSide(ring),
      cure: "with one producer and one consumer",
    },
    { clauses: ["frame.whole"], plainer: fewestChannels(ring), cure: "with fewer channels" },
    ...ofFrames(
      by("count.zero", (op) => (demandOf(op) === 0 ? [] : undefined), { cure: "without the call for nothing" }),
      by(`full.${ring.whenFull}`, clamping("put"), { cure: "if no write is larger than the room", choose: unlessCut }),
      by(`short.${ring.whenShort}`, clamping("take"), {
        cure: "if no read asks for more than is queued",
        choose: unlessCut,
      }),
    ),
  ] satisfies Feature[];
  // Any other call that has a clause of its own is replaced by plain writes and reads.
  const known = new Set([...first, ...last].flatMap(({ clauses }) => clauses));
  const others = ROLES.flatMap((side) => offeredCalls(ring, side)).flatMap(({ clause, name }) =>
    !clause || known.has(clause) || !known.add(clause)
      ? []
      : calls(clause, { cure: `with plain calls in place of ${name}` }),
  );
  return [...first, ...others, ...last];
}
