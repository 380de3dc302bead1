import { type ClauseId, clausesFor } from "../../spec/clauses.js";
import type { RingSize, Subject } from "../../spec/subject.js";
import { BLOCKS } from "./calls/blocks.js";
import { DELAY, DelaySession } from "./calls/delay.js";
import { DRIFT } from "./calls/drift.js";
import { FORMATS } from "./calls/format.js";
import { LOCK } from "./calls/lock.js";
import { MESSAGE_CALLS, MessageSession } from "./calls/messages.js";
import { PLAIN } from "./calls/plain.js";
import { RECORDS } from "./calls/records.js";
import { TIMES } from "./calls/times.js";
import type { CallKind } from "./kind.js";
import { offered } from "./movers.js";
import { QueueSession } from "./queue-session.js";
import type { Session } from "./session.js";

/** Rings that share a model. */
interface Family {
  readonly Session: new (ring: Subject, size: RingSize, broken: ReadonlySet<ClauseId>) => Session;
  readonly kinds: readonly CallKind[];
}

export function familyOf(ring: Subject): Family {
  if (ring.delay) return { Session: DelaySession, kinds: DELAY };
  if (ring.layout === "messages") return { Session: MessageSession, kinds: MESSAGE_CALLS };
  return {
    Session: QueueSession,
    kinds: [...PLAIN, ...BLOCKS, ...TIMES, DRIFT, ...FORMATS, ...RECORDS, ...LOCK],
  };
}

/** The kinds of call that can be made on this ring, the plain ones first. */
export function kindsFor(ring: Subject): CallKind[] {
  const clauses = clausesFor("properties", ring).map(({ id }) => id);
  return familyOf(ring).kinds.filter(
    ({ clause, needs = [] }) => (!clause || clauses.includes(clause)) && offered(ring, needs).length === needs.length,
  );
}
