import { loadAdapter } from "../../harness/load/load.js";
import { findOffers } from "../../harness/load/offers.js";
import { findUnchecked } from "../../harness/load/unknown-functions.js";
import type { SandboxJob } from "../../harness/sandbox/job.js";
import type { Traits } from "../../spec/adapter.js";
import { CLAUSES, type ClauseId, unmetCondition } from "../../spec/clauses.js";
import { STAGES, type StageName, type UncheckedFunction } from "../../spec/results.js";
import type { RingSource } from "../../spec/stage.js";
import type { Offers, Subject } from "../../spec/subject.js";
import { STAGE_PLANS } from "../stages.js";

/** What an adapter says of itself, known before any ring is made. */
export interface RingDeclaration
  extends Pick<Traits, "threads" | "element" | "layout" | "whenFull" | "whenShort" | "ranges" | "realtime"> {
  readonly name: string;
  readonly description?: string;
  readonly variants: readonly string[];
}

/** One set-up of a ring: the adapter itself, or one of its variants. */
export interface RingSetup {
  readonly variant?: string;
  readonly offers: Offers;
  readonly uncheckedFunctions: readonly UncheckedFunction[];
  readonly waive: Traits["waive"];
  readonly stages: Readonly<Record<StageName, readonly StageClause[]>>;
}

/** A clause that a stage checks. */
export interface StageClause {
  readonly clause: ClauseId;
  /** The condition that the ring does not meet, where the clause does not apply. */
  readonly unmet?: string;
}

function clausesOf(stage: StageName, ring: Subject): StageClause[] {
  const { needs } = STAGE_PLANS[stage];
  return CLAUSES.filter(({ stages }) => stages.includes(stage)).map((clause) => ({
    clause: clause.id,
    unmet: (needs && !needs.holdsFor(ring) ? needs : unmetCondition(clause, ring))?.text,
  }));
}

async function inspectSetup(source: RingSource): Promise<RingSetup> {
  const adapter = await loadAdapter(source);
  const { offers, first } = await findOffers(adapter, source);
  const ring = { ...adapter, offers };
  const stages = Object.fromEntries(STAGES.map((stage) => [stage, clausesOf(stage, ring)])) as Record<
    StageName,
    StageClause[]
  >;
  return {
    variant: source.variant,
    offers,
    uncheckedFunctions: findUnchecked(ring, first),
    waive: ring.waive,
    stages,
  };
}

/** Loads an adapter, sends its declaration, and then makes one ring of each set-up to see what it offers. */
export const job: SandboxJob<RingSource, RingDeclaration, RingSetup[]> = async (source, port) => {
  const { name, description, variants, threads, element, layout, whenFull, whenShort, ranges, realtime } =
    await loadAdapter(source);
  port.send({ name, description, variants, threads, element, layout, whenFull, whenShort, ranges, realtime });
  const setups: RingSetup[] = [];
  for (const variant of [undefined, ...variants]) setups.push(await inspectSetup({ ...source, variant }));
  return setups;
};
