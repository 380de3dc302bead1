// What an x86-64 instruction does to memory, from its text in AT&T syntax as compilers write it.

/** The memory operand of an instruction. */
export interface MemoryOperand {
  readonly address: string;
  /** None if the instruction is not one that is known here. */
  readonly bytes: number | undefined;
  readonly reads: boolean;
  readonly writes: boolean;
}

const BYTES: Readonly<Record<string, number>> = {
  b: 1,
  w: 2,
  l: 4,
  d: 4,
  q: 8,
  ss: 4,
  sd: 8,
  sh: 2,
  x: 16,
  y: 32,
  z: 64,
};
const X87_FLOAT: Readonly<Record<string, number>> = { s: 4, l: 8, t: 10 };
const X87_INTEGER: Readonly<Record<string, number>> = { s: 2, l: 4, ll: 8, q: 8 };
const INTEGER =
  "mov|movbe|movabs|add|adc|sub|sbb|and|andn|or|xor|cmp|test|inc|dec|neg|not|i?mul|mulx|i?div|s[ah][lr][dx]?|r[oc][lr]x?|" +
  "bs[fr]|bt[src]?|[lt]zcnt|popcnt|crc32|bextr|bzhi|bls(?:i|r|msk)|pdep|pext|ad[co]x|push|pop";

/** The first that matches gives the size, from what it has captured and the widest vector register. */
const SIZES: readonly (readonly [RegExp, (captured: string[], vector: number) => number | undefined])[] = [
  [/^(?:call|jmp)q?$/, () => 8],
  [/^set/, () => 1],
  [/^mov[sz]([bwl])[wlq]$/, ([from]) => BYTES[from]],
  [new RegExp(`^(?:${INTEGER})([bwlq])$`), ([suffix]) => BYTES[suffix]],
  [/^f(?:ld|stp?|add|subr?|mul|divr?|comp?)([slt])$/, ([suffix]) => X87_FLOAT[suffix]],
  [/^fi(?:ld|stt?p?|add|subr?|mul|divr?|comp?)(s|ll?|q)$/, ([suffix]) => X87_INTEGER[suffix]],
  [/^v?(?:mov|pinsr|pextr|pbroadcast)([bwdq])$/, ([suffix]) => BYTES[suffix]],
  [/^v?cvtu?si2s[sd]([lq])$/, ([suffix]) => BYTES[suffix]],
  [/^v?cvtt?(s[sdh])2/, ([from]) => BYTES[from]],
  [/^v?cvt(?:dq2pd|ps2pd|ph2ps)$/, (_, vector) => vector / 2],
  [/^v?cvtt?(?:dq2ps|ps2dq)$/, (_, vector) => vector],
  [/^v?pmov[sz]x([bwd])([wdq])$/, ([from, to], vector) => (vector * BYTES[from]) / BYTES[to]],
  [/^v(?:broadcast|insert|extract)[fi]128$/, () => 16],
  [/^v?(?:insert|extract)ps$/, () => 4],
  [/^v?mov[lh]p[sd]$/, () => 8],
  [/^v?movddup$/, (_, vector) => (vector === 16 ? 8 : vector)],
  [/^(?!v?p(?:m[ai]|abs|sign|dp))(?!.*cvt).*(s[sdh])$/, ([suffix], vector) => (vector ? BYTES[suffix] : undefined)],
  [/cvt|pmov|broadcast|insert|extract|compress|expand|^vps(?:ll|r[al])[wdq]$/, () => undefined],
  [/^/, (_, vector) => vector || undefined],
];
const HAS_NO_ACCESS = /^(lea|nop|prefetch|clflush|clwb)/;
/** With memory as their last operand, these only read it, and the next only write it. Any other does both. */
const ONLY_READS = /^(cmp[bwlq]?$|test|bt[wlq]|push|call|jmp|i?mul|i?div|f(?!i?st))/;
const ONLY_WRITES = /^(v?mov|set|pop[wq]?$|fi?st|v?pextr|v?extract)/;

/** gcc gives a conditional move no suffix, so its register tells the size. */
function bytesOfRegister(register: string): number {
  return /^%e|d$/.test(register) ? 4 : /^%r(?!\d+w)/.test(register) ? 8 : 2;
}

function bytesOf(mnemonic: string, operands: readonly string[]): number | undefined {
  if (mnemonic.startsWith("cmov")) return bytesOfRegister(operands[1]);
  const text = operands.join();
  const vector = Math.max(0, ...[...text.matchAll(/%([xyz])mm/g)].map(([, kind]) => BYTES[kind]));
  const [, copies] = /\{1to(\d+)\}/.exec(text) ?? [];
  const [pattern, size] = SIZES.find(([each]) => each.test(mnemonic)) as (typeof SIZES)[number];
  const bytes = size((pattern.exec(mnemonic) as string[]).slice(1), vector);
  return bytes && bytes / Number(copies ?? 1);
}

export function memoryOperandOf(instruction: string): MemoryOperand | undefined {
  const [, mnemonic, rest] = /^(?:(?:notrack|data16|rex64|rep)\s+)*(\S*)\s*(.*)$/.exec(instruction) as string[];
  const operands = rest.split(/,\s*(?![^(]*\))/);
  const at = operands.findIndex((operand) => /\(,?%/.test(operand));
  if (at < 0 || HAS_NO_ACCESS.test(mnemonic)) return undefined;
  const isLast = at === operands.length - 1;
  return {
    address: operands[at].replace(/^\*|\s*\{.*/g, ""),
    bytes: bytesOf(mnemonic, operands),
    reads: !isLast || !ONLY_WRITES.test(mnemonic),
    writes: isLast && !ONLY_READS.test(mnemonic),
  };
}
