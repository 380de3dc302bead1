import { isWhole } from "../../spec/is-whole.js";
import { InputError } from "../../spec/errors.js";
import type { Json } from "../../spec/results.js";
import { type Call, type CallName, OTHERS, PUTS, TAKES } from "./flow/flow.js";
import type { FlowSource, Size } from "./flow/source.js";
import type { Run, Slip } from "./run.js";

/** A failure to run again: some calls after a start, or else a long stream up to where it went wrong. */
export type Payload = { readonly size: Size; readonly uses: readonly CallName[] } & (
  | { readonly run: Run }
  | { readonly stream: number }
);

const NAMES: readonly unknown[] = [...PUTS, ...TAKES, ...OTHERS];
const LARGEST_CAPACITY = 2 ** 26;

export function payloadOf({ source, run, slip }: { source: FlowSource; run?: Run; slip: Slip }): Json {
  const where = run ? { ...run, moved: String(run.moved) } : { stream: Number(slip.position) };
  return { ...source.size, uses: source.calls, ...where };
}

function isCall(value: unknown): value is Call {
  return Array.isArray(value) && NAMES.includes(value[0]) && isWhole(value[1], 0, LARGEST_CAPACITY);
}

function damaged(field: string): InputError {
  return new InputError(
    `The replay token is damaged: its "${field}" is not one that the overflow stage writes. Copy it again from the report.`,
  );
}

export function readPayload(json: Json): Payload {
  const { capacity, channels, uses, stream, moved, streamed, queued, calls } = Object(json) as Record<string, unknown>;
  if (!isWhole(capacity, 1, LARGEST_CAPACITY)) throw damaged("capacity");
  if (!isWhole(channels, 1, 1024)) throw damaged("channels");
  if (!Array.isArray(uses) || !uses.every((name) => NAMES.includes(name))) throw damaged("uses");
  const common = { size: { capacity, channels }, uses };
  if (stream !== undefined) {
    if (!isWhole(stream, 0, 2 ** 40)) throw damaged("stream");
    return { ...common, stream };
  }
  if (typeof moved !== "string" || !/^\d{1,17}$/.test(moved)) throw damaged("moved");
  if (!isWhole(streamed, 0, 2 ** 32)) throw damaged("streamed");
  if (!isWhole(queued, 0, LARGEST_CAPACITY)) throw damaged("queued");
  if (!Array.isArray(calls) || !calls.every(isCall)) throw damaged("calls");
  return { ...common, run: { moved: BigInt(moved), streamed, queued, calls } };
}
