import type { SourceLocation } from "../../../spec/results.js";
import { type Access, conflict, isAtomic, isWrite } from "../engine/access.js";
import type { Occurrence, Race } from "../engine/happens-before.js";
import { overlap } from "../engine/ranges.js";
import type { Notes, Remark } from "./notes.js";
import { showLocation } from "./wording.js";

/** One of the two accesses of a race, as it was noted. */
interface Party extends Access {
  readonly remark: Remark;
}

/** What a step did that takes part in the race. All the plain accesses of an ordinary step are alike in that. */
function partiesOf({ step, access }: Occurrence, notes: Notes): Party[] {
  return notes.of(step).flatMap((remark) => {
    if (!remark.place || !remark.mode) return [];
    const { view, from, to } = remark.place;
    const party = {
      remark,
      mode: remark.mode,
      start: view.address + from * view.width,
      end: view.address + to * view.width,
    };
    const isAlike = step.operations <= 1 && !isAtomic(access) && !isAtomic(party);
    return isAlike || (party.mode === access.mode && overlap(party, access)) ? [party] : [];
  });
}

/** The pair that the later thread came to first: an index, rather than the data that the index was to guard. */
function firstPair({ earlier, later }: Race, notes: Notes): [Party, Party] | undefined {
  const firsts = partiesOf(earlier, notes);
  for (const second of partiesOf(later, notes)) {
    const first = firsts.findLast((party) => conflict(party, second));
    if (first) return [first, second];
  }
  return undefined;
}

/** The first element that both touch, by the name that the first of them knows it by. */
function placeOf(first: Party, second: Party, notes: Notes): string {
  const { view } = first.remark.place as NonNullable<Remark["place"]>;
  const from = Math.floor((Math.max(first.start, second.start) - view.address) / view.width);
  return notes.names.show({ view, from, to: from + 1 });
}

/** @param hasHarm The run also gives a wrong result. */
export function explainRace(
  race: Race,
  notes: Notes,
  hasHarm: boolean,
): { message: string; location?: SourceLocation } {
  const pair = firstPair(race, notes);
  if (!pair) return { message: "Two threads access the same bytes, one of them writes, and nothing orders the two." };
  const [first, second] = pair;
  const [one, other] = pair.map(({ remark }) => showLocation(remark.location));
  const [firstWrites, secondWrites] = pair.map(isWrite);
  const place = placeOf(first, second, notes);
  // Of a plain access and an atomic one the plain one is at fault, and of two plain ones the one that came too late.
  const { location } = (isAtomic(second) ? first : second).remark;
  if (hasHarm) {
    const harm = !firstWrites
      ? `${one} reads ${place} before ${other} has written it`
      : `${one} writes ${place} ${secondWrites ? `and ${other} writes over it` : `before ${other} has read it`}`;
    return { message: `${harm}: nothing orders the two.`, location };
  }
  const verb = (writes: boolean): string => (writes ? "writes" : "reads");
  const message =
    `${one} ${verb(firstWrites)} ${place} and ${other} ${verb(secondWrites)} it, and nothing orders the two. ` +
    "This run came out right, but a compiler, or a processor such as ARM, may reorder them.";
  return { message, location };
}
