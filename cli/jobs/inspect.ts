import { loadAdapter } from "../../harness/load/load.js";
import { findOffers } from "../../harness/load/offers.js";
import type { Job } from "../../harness/sandbox/job.js";
import type { Traits } from "../../spec/adapter.js";
import { CLAUSES, unmetCondition } from "../../spec/clauses.js";
import type { RingSource } from "../../spec/stage.js";
import type { Offers } from "../../spec/subject.js";

/** What an adapter says of itself, known before any ring is made. */
export interface Declaration
  extends Pick<Traits, "threads" | "element" | "layout" | "whenFull" | "whenShort" | "ranges" | "realtime"> {
  readonly name: string;
  readonly description?: string;
  readonly variants: readonly string[];
}

/** One set-up of a ring: the adapter itself, or one of its variants. */
export interface Setup {
  readonly variant?: string;
  readonly offers: Offers;
  readonly waive: Traits["waive"];
  /** For each clause that does not apply, the condition that is not met. */
  readonly unmet: Readonly<Record<string, string>>;
}

async function inspectSetup(source: RingSource): Promise<Setup> {
  const adapter = await loadAdapter(source);
  const ring = { ...adapter, offers: findOffers(adapter, source) };
  const unmet = CLAUSES.map((clause) => [clause.id, unmetCondition(clause, ring)?.text]).filter(([, text]) => text);
  return { variant: source.variant, offers: ring.offers, waive: ring.waive, unmet: Object.fromEntries(unmet) };
}

/** Loads an adapter, sends its declaration, and then makes one ring of each set-up to see what it offers. */
export const job: Job<RingSource, Declaration, Setup[]> = async (source, port) => {
  const { name, description, variants, threads, element, layout, whenFull, whenShort, ranges, realtime } =
    await loadAdapter(source);
  port.send({ name, description, variants, threads, element, layout, whenFull, whenShort, ranges, realtime });
  const setups: Setup[] = [];
  for (const variant of [undefined, ...variants]) setups.push(await inspectSetup({ ...source, variant }));
  return setups;
};
