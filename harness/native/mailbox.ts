// The lists and the layout here are those of runtime/runtime.h.

export const ADAPTER_FUNCTIONS = [
  "traits",
  "create",
  "destroy",
  "holds",
  "push",
  "pop",
  "write",
  "read",
  "room",
  "queued",
] as const;
export type AdapterFunction = (typeof ADAPTER_FUNCTIONS)[number];

export const OPTIONS = {
  checks: 1,
  fills: 4,
  forbidsAllocation: 8,
  isFloat: 16,
  isSigned: 32,
  hasOneThread: 64,
} as const;

/** Why a call has come back to JavaScript. The first six end it. */
export const RUNTIME_EVENTS = [
  "returned",
  "crashed",
  "outside",
  "endless",
  "allocated",
  "unobservable",
  "logFull",
  "atomic",
  "fence",
  "wait",
  "wake",
  "sleep",
  "clock",
] as const;
export type RuntimeEvent = (typeof RUNTIME_EVENTS)[number];

const OPERATIONS = ["load", "store", "exchange", "add", "sub", "and", "or", "xor", "nand", "compareExchange"] as const;
/** Compilers treat `consume` as `acquire`. */
const ORDERS = ["relaxed", "acquire", "acquire", "release", "acq_rel", "seq_cst"] as const;

const FRAMES = 13;
const ACCESS_WORDS = 3 + FRAMES;
const LOG_ENTRIES = 1024;
const TEXT_BYTES = 1024;
const OPERANDS_AT = 48;
const WORDS_AT = 64;
const FIRST_ACCESS_WORD = 6;
const LOG_AT = WORDS_AT + 4 * (FIRST_ACCESS_WORD + ACCESS_WORDS);
const TEXT_AT = LOG_AT + 4 * ACCESS_WORDS * LOG_ENTRIES;
export const MAILBOX_BYTES = TEXT_AT + TEXT_BYTES;

/** Stands for the access at which a call has stopped, where a number in the log is asked for. */
export const CURRENT = -1;

/** What the runtime and one thread tell each other. */
export class Mailbox {
  readonly operands: BigUint64Array;
  readonly #numbers: Float64Array;
  readonly #words: Uint32Array;

  constructor(private readonly buffer: ArrayBuffer) {
    this.#numbers = new Float64Array(buffer, 0, OPERANDS_AT / 8);
    this.operands = new BigUint64Array(buffer, OPERANDS_AT, 2);
    this.#words = new Uint32Array(buffer, WORDS_AT);
  }

  get result(): number {
    return this.#numbers[0];
  }

  set result(value: number) {
    this.#numbers[0] = value;
  }

  /** In milliseconds. */
  get timeout(): number {
    return this.#numbers[1];
  }

  /** How many bytes of its pool the side that is called has used. */
  get poolUsed(): number {
    return this.#numbers[2];
  }

  set poolUsed(bytes: number) {
    this.#numbers[2] = bytes;
  }

  /** The ring has memory that is not in its buffer, and so is not collected with it. */
  get ownsOutside(): boolean {
    return this.#numbers[5] !== 0;
  }

  get operation(): (typeof OPERATIONS)[number] {
    return OPERATIONS[this.#words[0]];
  }

  get order(): (typeof ORDERS)[number] {
    return ORDERS[this.#words[1]];
  }

  get failureOrder(): (typeof ORDERS)[number] {
    return ORDERS[this.#words[2]];
  }

  /** The access is the runtime's own, on a mutex, a condition variable or a semaphore. */
  get isInLock(): boolean {
    return this.#words[3] !== 0;
  }

  /** How many plain accesses were made since the call was last resumed. */
  get logged(): number {
    return this.#words[4];
  }

  /** The operation is a weak compare-and-swap, or a wait that may end for no reason. */
  get mayBeSpurious(): boolean {
    return this.#words[5] !== 0;
  }

  /** What went wrong. */
  get text(): string {
    return this.#textAt(TEXT_AT);
  }

  /** What `ringkit_traits` gave. It is too long for `text`, so it takes the place of the log. */
  get traits(): string {
    return this.#textAt(LOG_AT);
  }

  /** What `ringkit_create` has allocated since this was last asked, with the gaps between. */
  takeNeeds(): { bytes: number; alignment: number } {
    const needs = { bytes: this.#numbers[3], alignment: this.#numbers[4] };
    this.#numbers[3] = this.#numbers[4] = 0;
    return needs;
  }

  isWrite(entry: number): boolean {
    return this.#field(entry, 0) !== 0;
  }

  /** In the ring's buffer. */
  offset(entry: number): number {
    return this.#field(entry, 1);
  }

  size(entry: number): number {
    return this.#field(entry, 2);
  }

  /** Return addresses, innermost first. */
  frames(entry: number): number[] {
    const frames: number[] = [];
    while (frames.length < FRAMES && this.#field(entry, 3 + frames.length))
      frames.push(this.#field(entry, 3 + frames.length));
    return frames;
  }

  #field(entry: number, field: number): number {
    return this.#words[FIRST_ACCESS_WORD + (entry + 1) * ACCESS_WORDS + field];
  }

  #textAt(offset: number): string {
    const bytes = Buffer.from(this.buffer, offset);
    return bytes.toString("utf8", 0, bytes.indexOf(0));
  }
}
