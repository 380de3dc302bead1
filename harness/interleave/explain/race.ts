import type { SourceLocation } from "../../../spec/results.js";
import { type Access, conflict, isSameWord, isAtomic, isWrite } from "../engine/access.js";
import type { Occurrence, Race, WeakLink } from "../engine/happens-before.js";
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

/** Names the order that is too weak, and blames its line. */
function explainWeakLink(
  { store, load, isReleased, isAcquired, endsSequence }: WeakLink,
  notes: Notes,
): { cause: string; location?: SourceLocation } | undefined {
  const weak = [
    ...(isReleased ? [] : [{ occurrence: store, needs: "release, or a release fence before it" }]),
    ...(isAcquired ? [] : [{ occurrence: load, needs: "acquire, or an acquire fence after it" }]),
  ].flatMap(({ occurrence, needs }) => {
    const remark = partiesOf(occurrence, notes).at(-1)?.remark;
    return remark?.place && remark.order ? [{ ...remark, name: notes.names.show(remark.place), needs }] : [];
  });
  const parts = weak.map(
    ({ verb, name, location, order, needs }) =>
      `${verb} of ${name} at ${showLocation(location)} is ${order}: it needs ${needs}`,
  );
  const rule = endsSequence ? " In C++20 and Rust, an earlier release store of the same thread does not cover it." : "";
  return weak.length > 0 ? { cause: `The ${parts.join(". The ")}.${rule}`, location: weak[0].location } : undefined;
}

/** Why two accesses are not ordered, where there is more to say than that they are not. */
function causeOf(race: Race, [first, second]: [Party, Party], notes: Notes): ReturnType<typeof explainWeakLink> {
  if (isAtomic(first) && isAtomic(second) && !isSameWord(first, second)) {
    return { cause: "Both are atomic, but of different sizes, and such accesses race as plain ones do." };
  }
  return race.link && explainWeakLink(race.link, notes);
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
  const verb = (writes: boolean): string => (writes ? "writes" : "reads");
  const unordered = `${one} ${verb(firstWrites)} ${place} and ${other} ${verb(secondWrites)} it, and nothing orders the two.`;
  const why = causeOf(race, pair, notes);
  if (why) return { message: `${unordered} ${why.cause}`, location: why.location ?? location };
  if (hasHarm) {
    const harm = !firstWrites
      ? `${one} reads ${place} before ${other} has written it`
      : `${one} writes ${place} ${secondWrites ? `and ${other} writes over it` : `before ${other} has read it`}`;
    return { message: `${harm}: nothing orders the two.`, location };
  }
  const isNativeAndPlain = first.remark.place?.view.nameOf && !isAtomic(first) && !isAtomic(second);
  const plain = isNativeAndPlain ? " Neither is atomic, and volatile would order nothing." : "";
  const luck = "This run came out right, but a compiler, or a processor such as ARM, may reorder them.";
  return { message: `${unordered}${plain} ${luck}`, location };
}
