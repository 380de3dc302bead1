import { CLAUSES } from "../../spec/clauses.js";
import { NUMERIC_ELEMENTS } from "../../spec/elements.js";
import { LAYOUTS } from "../../spec/layouts.js";
import { showValue } from "../../spec/phrases.js";
import { didYouMean } from "../suggest.js";

export const MAX_CAPACITY = 2 ** 24;
export const MAX_CHANNELS = 64;
const MAX_SAMPLE_RATE = 10_000_000;

/** Says what is wrong with the value of a field, to follow its name; nothing if it is right. */
type FieldCheck = (value: unknown) => string | undefined;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function mustBe(what: string, isRight: (value: unknown) => boolean): FieldCheck {
  return (value) => (isRight(value) ? undefined : `must be ${what}, got ${showValue(value)}.`);
}

function oneOf(...allowed: string[]): FieldCheck {
  const check = mustBe(`one of ${allowed.join(", ")}`, (value) => allowed.includes(value as string));
  return (value) => check(value)?.concat(typeof value === "string" ? didYouMean(value, allowed) : "");
}

function listUpTo(most: number): FieldCheck {
  const isRight = (item: unknown): boolean =>
    Number.isInteger(item) && (item as number) >= 1 && (item as number) <= most;
  return mustBe(
    `a list of whole numbers from 1 to ${most}`,
    (value) => Array.isArray(value) && value.length > 0 && value.every(isRight),
  );
}

const aFunction = mustBe("a function", (value) => typeof value === "function");
const aBoolean = mustBe("true or false", (value) => typeof value === "boolean");
const someText = mustBe("some text", (value) => typeof value === "string" && value.trim() !== "");

const waivers: FieldCheck = (value) => {
  if (!isRecord(value)) return `must be an object with a reason for each clause, got ${showValue(value)}.`;
  const ids: string[] = CLAUSES.map((clause) => clause.id);
  for (const [id, reason] of Object.entries(value)) {
    if (!ids.includes(id)) return `names "${id}", which is no clause.${didYouMean(id, ids)}`;
    if (someText(reason)) return `needs a reason for "${id}", got ${showValue(reason)}.`;
  }
  return undefined;
};

/** Every field that an adapter may have. */
export const FIELDS: Readonly<Record<string, FieldCheck>> = {
  name: someText,
  description: someText,
  threads: oneOf("none", "spsc", "mpsc", "mpmc", "broadcast"),
  createRing: aFunction,
  attachProducer: aFunction,
  attachConsumer: aFunction,
  copyRing: aFunction,
  resizeRing: aFunction,
  destroyRing: aFunction,
  element: oneOf(...NUMERIC_ELEMENTS, "any"),
  layout: oneOf(...Object.keys(LAYOUTS)),
  whenFull: oneOf("partial", "reject", "overwrite", "block", "grow", "pipe"),
  whenShort: oneOf("partial", "reject", "pad", "block"),
  holds: aFunction,
  capacities: listUpTo(MAX_CAPACITY),
  channels: listUpTo(MAX_CHANNELS),
  maxMessage: aFunction,
  releaseEvery: aFunction,
  delay: aFunction,
  maxBlock: aFunction,
  sampleRates: listUpTo(MAX_SAMPLE_RATE),
  frameSize: mustBe(
    `a whole number from 1 to ${MAX_CHANNELS}`,
    (value) => listUpTo(MAX_CHANNELS)([value]) === undefined,
  ),
  ranges: aBoolean,
  realtime: aBoolean,
  waive: waivers,
  unchecked: mustBe(
    'a list of names, such as ["toArray"]',
    (value) => Array.isArray(value) && [...value].every((name) => someText(name) === undefined),
  ),
  variants: mustBe(
    "an object with some fields for each label",
    (value) => isRecord(value) && Object.values(value).every(isRecord),
  ),
};

export const REQUIRED_FIELDS: readonly string[] = ["threads", "createRing", "attachProducer", "attachConsumer"];
