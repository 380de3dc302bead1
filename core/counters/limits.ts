import type { Counter } from "./counter.js";

/** The boundaries that get every kind of call, many times over. */
export const BOUNDARIES = [8n, 15n, 16n, 31n, 32n, 53n, 63n, 64n].map((bits) => 1n << bits);

/** How far counters are taken: to where a number stops being exact, or to the end of a native word. */
export const EXACT_RANGE = 1n << 53n;
export const WORD_RANGE = 1n << 64n;

/** A place where a counter may wrap, be cut, or be set back. Each is crossed by really running, never by a move. */
export interface CounterLimit {
  /** The lap in which it comes. */
  readonly lap: bigint;
  /** How many frames into that lap, as near as can be told. */
  readonly offset: number;
  readonly isBoundary: boolean;
  /** Which counter reaches which value there. */
  readonly cause?: { readonly name: string; readonly value: bigint };
}

const NUMBER = String.raw`(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e\d+)?)`;
const CONSTANT = new RegExp(String.raw`\b${NUMBER}n?(?:\s*(?:\*\*|<<|[-+*/])\s*${NUMBER}n?)*`, "gi");

/** The large numbers in a ring's code, with sums and products such as `3 * 2 ** 28` worked out. */
export function constantsIn(code: string): bigint[] {
  const texts = new Set(code.replaceAll(/(?<=\d)_(?=\d)/g, "").match(CONSTANT));
  const values = [...texts].map((text) => {
    try {
      // The pattern lets through nothing but numerals and operators.
      return Number(new Function(`return ${text}`)());
    } catch {
      return 0;
    }
  });
  return values.filter((value) => value > 0xff && value < 2 ** 53).map((value) => BigInt(Math.floor(value)));
}

/** What decides where the limits of a ring are. */
interface LimitSources {
  readonly lap: number;
  readonly channels: number;
  readonly counters: readonly Counter[];
  /** Numbers that mean something to this ring. */
  readonly constants: readonly bigint[];
  /** In frames. */
  readonly farthest: bigint;
}

type Line = Pick<Counter, "origin" | "step"> & { readonly cell?: Counter["cell"] };

/** Of counters that move together, as those of the slots do, the first and the last will do. */
function outermost(counters: readonly Counter[]): Line[] {
  const groups = new Map<string, Line[]>();
  for (const { origin, step, cell } of counters) {
    const key = `${step} ${origin / step}`;
    const line = { origin, step, cell };
    const [least, most] = groups.get(key) ?? [line, line];
    groups.set(key, [origin < least.origin ? line : least, origin > most.origin ? line : most]);
  }
  return [...new Set([...groups.values()].flat())].sort((one, other) => Number(other.origin - one.origin));
}

/** Every limit of every counter up to the farthest, in order, one a lap at most. */
export function limitsOf({ lap, channels, counters, constants, farthest }: LimitSources): CounterLimit[] {
  const frames = BigInt(lap);
  const exact = Array.from({ length: 47 }, (_, index) => 1n << BigInt(index + 7));
  const powers = [...exact, ...BOUNDARIES.filter((power) => power > EXACT_RANGE && power <= farthest)];
  const tens = Array.from({ length: 13 }, (_, index) => 10n ** BigInt(index + 3));
  const round = [...new Set([...tens, ...constants])].flatMap((value) => [value, (value * frames) / 2n]);
  const found = new Map<bigint, CounterLimit>();
  // A ring may work its position out from several cells, so the count of frames is a counter too.
  for (const { origin, step, cell } of [...outermost(counters), { origin: 0n, step: frames } as Line]) {
    const add = (value: bigint, isBoundary: boolean): void => {
      const position = ((value - origin) * frames) / step;
      const at = (position - 1n) / frames;
      if (position <= 0n || position > farthest + 2n * frames || found.get(at)?.isBoundary) return;
      if (found.has(at) && !isBoundary) return;
      // A value that is mostly where it started may be mostly a neighbour's bytes.
      const isTelling = cell && origin < value / 2n;
      const cause = isTelling ? { name: cell.name, value: cell.isFalling ? -value : value } : undefined;
      found.set(at, { lap: at, offset: Number(position - at * frames), isBoundary, cause });
    };
    for (const power of powers) {
      // A counter that started high, or below zero, meets a multiple of the power instead.
      const next = origin > -power / 2n && origin < power ? power : (origin / power + 1n) * power;
      for (const value of origin < -frames * 16n || next > power ? [next - power, next, next + power] : [next]) {
        add(value, BOUNDARIES.includes(power));
      }
      if (channels > 1) add(next / BigInt(channels), BOUNDARIES.includes(power));
    }
    for (const value of round) add(value, false);
  }
  return [...found.values()].sort((one, other) => Number(one.lap - other.lap));
}

/** `2^31` for a value that is within `slack` of it, and otherwise all its digits. */
export function roundly(value: bigint | number, slack = 0): string {
  if (value < 0) return `-${roundly(-value, slack)}`;
  const bits = Math.round(Math.log2(Number(value)));
  return bits >= 7 && Math.abs(Number(value) - 2 ** bits) <= slack ? `2^${bits}` : exactly(value);
}

export function exactly(value: bigint | number): string {
  return String(BigInt(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}
