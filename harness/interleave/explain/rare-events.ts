import type { SourceLocation } from "../../../spec/results.js";
import type { RunState } from "../engine/state.js";
import type { Notes } from "./notes.js";
import { showLocation } from "./wording.js";

/** A sentence on what a run did that the language allows and that x86 seldom or never shows, with its line. */
export interface RareEvent {
  readonly cause: string;
  readonly location?: SourceLocation;
}

export function spuriousEvent({ spurious }: RunState, notes: Notes): RareEvent | undefined {
  const remark = spurious && notes.of(spurious).find(({ isSpurious }) => isSpurious);
  if (!remark) return undefined;
  const { verb, location } = remark;
  const cause =
    verb === "wait"
      ? `The wait at ${showLocation(location)} wakes spuriously, as it may: it needs a loop that tests its condition again.`
      : `The weak compare-and-swap at ${showLocation(location)} fails spuriously, as it may: it needs a loop, or the strong form.`;
  return { cause, location };
}

export function olderValue({ order: { missedStore } }: RunState, notes: Notes): RareEvent | undefined {
  if (!missedStore) return undefined;
  const [load, store] = [missedStore.load, missedStore.store].map(({ step, access }) =>
    notes.of(step).findLast(({ mode, place }) => place && mode === access.mode),
  );
  if (!load?.place) return undefined;
  const loaded = `The load of ${notes.names.show(load.place)} at ${showLocation(load.location)}`;
  const cause = `${loaded} returns an older value: nothing orders it after the store at ${showLocation(store?.location)}.`;
  return { cause, location: load.location };
}
