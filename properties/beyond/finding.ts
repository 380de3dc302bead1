import type { ClauseId } from "../../spec/clauses.js";
import { counted, grouped } from "../../spec/phrases.js";
import type { TracedCall } from "../../spec/results.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import { hasFrames, type RingSize, type Subject } from "../../spec/subject.js";
import type { Failure } from "./player.js";
import { toPayload } from "./run.js";

const MOST_ROWS = 40;

function describeSize(ring: Subject, { capacity, channels = 1, sampleRate = ring.sampleRates?.[0] }: RingSize): string {
  return [
    `capacity ${grouped(capacity)}`,
    hasFrames(ring) && counted(channels, "channel"),
    ring.delay && `a delay of ${grouped(ring.delay(ring.holds(capacity)))}`,
    sampleRate && `${grouped(sampleRate)} Hz`,
  ]
    .filter(Boolean)
    .join(", ");
}

function rowsOf({ session, expected }: Failure): TracedCall[] {
  const rows = (session?.trace ?? []).map((row, index, all) => (index === all.length - 1 ? { ...row, expected } : row));
  if (rows.length <= MOST_ROWS) return rows;
  return [{ call: `… ${counted(rows.length - MOST_ROWS, "earlier call")}` }, ...rows.slice(-MOST_ROWS)];
}

export function failureFinding({ ring, locate }: StageContext, clause: ClauseId, failure: Failure): Finding {
  const { run, session, message, thrown, assertion = "" } = failure;
  return {
    clause,
    status: "fail",
    message: `${message}.`,
    trace: { kind: "calls", setup: describeSize(ring, run.size), calls: rowsOf(failure), queue: session?.picture() },
    location: locate(thrown),
    regression: session?.script.render(ring, run.size, assertion),
    replay: toPayload(run),
  };
}
