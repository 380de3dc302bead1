import { InvalidArgumentError } from "commander";
import { didYouMean } from "../harness/suggest.js";
import { grouped } from "../spec/phrases.js";
import { parseList, parseNumber } from "./flags.js";

type Parser<Value> = (text: string) => Value;

export const MAX_CHUNK = 65_536;

export function wholeUpTo(most: number): Parser<number> {
  return (text) => {
    const value = parseNumber(text);
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from 1 to ${grouped(most)}.`);
  };
}

export function oneOf<Word extends string>(words: readonly Word[]): Parser<Word> {
  return (text) => {
    if (words.includes(text as Word)) return text as Word;
    throw new InvalidArgumentError(`It must be one of ${words.join(", ")}.${didYouMean(text, words)}`);
  };
}

/** Values with commas between them. The flag may be repeated. */
export function listOf<Value>(parse: Parser<Value>): (text: string, earlier?: Value[]) => Value[] {
  return (text, earlier = []) => {
    const items = parseList(text);
    if (items.length === 0) throw new InvalidArgumentError("It must list at least one value.");
    return [...earlier, ...items.map(parse)];
  };
}
