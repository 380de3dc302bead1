import { isWhole } from "../../spec/is-whole.js";
import type { Format } from "../../spec/contract.js";
import { InputError } from "../../spec/errors.js";
import type { Json } from "../../spec/results.js";
import type { RingSize } from "../../spec/subject.js";

/** One step of a run. Each kind of call uses some of these fields. */
export interface Call {
  readonly name: string;
  /** How many frames, or bytes of a message. */
  readonly count?: number;
  /** A second number: spare frames in a source, a channel, how many blocks to look at, how often to repeat. */
  readonly extra?: number;
  /** The ring's calls that move the data, where there is a choice. */
  readonly via?: readonly string[];
  /** Sample time and host time. */
  readonly time?: readonly [number, number];
  readonly format?: Format;
  /** Before which of its atomic operations, counted from 0, the call is paused. */
  readonly pauseAt?: number;
}

export interface Run {
  readonly size: RingSize;
  readonly calls: readonly Call[];
}

const MOST_FRAMES = 2 ** 24 + 2;
const MOST_CHANNELS = 64;

const isCount = (value: unknown): boolean => isWhole(value, 0, MOST_FRAMES);
const isSize = (value: unknown): boolean => isWhole(value, 1, MOST_FRAMES);
const isChannels = (value: unknown): boolean => isWhole(value, 1, MOST_CHANNELS);

type FieldChecks = Readonly<Record<string, (value: unknown) => boolean>>;

function fits(value: unknown, checks: FieldChecks, ...required: string[]): boolean {
  const fields = Object(value) as Record<string, unknown>;
  return (
    required.every((field) => field in fields) &&
    Object.entries(fields).every(([field, given]) => Object.hasOwn(checks, field) && checks[field](given))
  );
}

const SIZE_FIELDS: FieldChecks = {
  capacity: isSize,
  channels: isChannels,
  producers: isChannels,
  consumers: isChannels,
  sampleRate: isSize,
};

const CALL_FIELDS: FieldChecks = {
  name: (value) => typeof value === "string",
  count: isCount,
  extra: isCount,
  via: (value) => Array.isArray(value) && value.every((name) => typeof name === "string"),
  time: (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite),
  format: (value) => fits(value, { channels: isChannels, sampleRate: isSize }, "channels", "sampleRate"),
  pauseAt: isCount,
};

export function toPayload(run: Run): Json {
  return { beyond: run } as unknown as Json;
}

export function fromPayload(payload: Json): Run {
  const { beyond } = Object(payload) as { beyond: unknown };
  const checks: FieldChecks = {
    size: (value) => fits(value, SIZE_FIELDS, "capacity"),
    calls: (value) => Array.isArray(value) && value.every((call) => fits(call, CALL_FIELDS, "name")),
  };
  if (fits(beyond, checks, "size", "calls")) return beyond as Run;
  throw new InputError("The replay token is damaged: it does not describe a size and a list of calls. Copy it again.");
}
