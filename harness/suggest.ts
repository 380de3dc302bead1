import { closest, distance } from "fastest-levenshtein";

/** ` Did you mean "x"?` where one of `known` is near `given`, and otherwise nothing. */
export function didYouMean(given: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const lowered = known.map((word) => word.toLowerCase());
  const nearest = closest(given.toLowerCase(), lowered);
  const isNear = distance(given.toLowerCase(), nearest) <= Math.max(2, Math.floor(given.length / 3));
  return isNear ? ` Did you mean "${known[lowered.indexOf(nearest)]}"?` : "";
}
