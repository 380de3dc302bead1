import type { SourceLocation } from "../../../spec/results.js";
import { isAtomic, isWrite } from "../engine/access.js";
import type { Occurrence, Race } from "../engine/happens-before.js";
import { overlap, type Range } from "../engine/ranges.js";
import type { Notes, Remark } from "./notes.js";
import { showLocation } from "./wording.js";

function rangeOf({ view, from, to }: NonNullable<Remark["place"]>): Range {
  return { start: view.address + from * view.width, end: view.address + to * view.width };
}

function remarkFor({ step, access }: Occurrence, bytes: Range, notes: Notes): Remark | undefined {
  return notes.of(step).find(({ mode, place }) => mode === access.mode && place && overlap(rangeOf(place), bytes));
}

/** The first element that both accesses touch, by the name that the first of them knows it by. */
function placeOf(remark: Remark | undefined, bytes: Range, notes: Notes): string {
  if (!remark?.place) return "the same bytes";
  const { view } = remark.place;
  const from = Math.max(remark.place.from, Math.floor((bytes.start - view.address) / view.width));
  return notes.names.show({ view, from, to: from + 1 });
}

/** @param hasHarm The run also gives a wrong result. */
export function explainRace(
  { earlier, later }: Race,
  notes: Notes,
  hasHarm: boolean,
): { message: string; location?: SourceLocation } {
  const bytes = {
    start: Math.max(earlier.access.start, later.access.start),
    end: Math.min(earlier.access.end, later.access.end),
  };
  const [first, second] = [earlier, later].map((occurrence) => remarkFor(occurrence, bytes, notes));
  const [one, other] = [first, second].map((remark) => showLocation(remark?.location));
  const place = placeOf(first, bytes, notes);
  const [firstWrites, secondWrites] = [isWrite(earlier.access), isWrite(later.access)];
  // Of a plain access and an atomic one the plain one is at fault, and of two plain ones the one that came too late.
  const location = (isAtomic(later.access) ? first : second)?.location;
  if (hasHarm) {
    const harm = !firstWrites
      ? `${one} reads ${place} before ${other} has written it`
      : `${one} writes ${place} ${secondWrites ? `and ${other} writes over it` : `before ${other} has read it`}`;
    return { message: `${harm}: nothing orders the two.`, location };
  }
  const verb = (writes: boolean): string => (writes ? "writes" : "reads");
  const message =
    `${one} ${verb(firstWrites)} ${place} and ${other} ${verb(secondWrites)} it, and nothing orders the two. ` +
    "This run came out right, but a compiler or a processor such as ARM may reorder such accesses. " +
    "Make both atomic, or put an atomic store after the first that the second's thread loads.";
  return { message, location };
}
