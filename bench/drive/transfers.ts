import { callSource } from "../../core/caller.js";
import { Driver } from "../../core/driver.js";
import type { Carrier, Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import { partOf } from "../../spec/chunks.js";
import type { Consumer, Producer } from "../../spec/contract.js";
import { type Chunk, layoutOf, type Plane } from "../../spec/layouts.js";
import { callsOfSide } from "../../spec/offered.js";
import { counted } from "../../spec/phrases.js";
import { WrongData } from "./pattern.js";
import type { Setup } from "./setup.js";

/** Offers `count` frames of `chunk`, from `offset` on, and returns how many were taken. */
export type Write = (chunk: Chunk, offset: number, count: number) => number;

/** Room for one read. */
export interface ReadTarget {
  readonly chunk: Chunk;
  /** Where what was read is to be found: in `chunk`, or in the message that the ring handed out. */
  readonly planes: Plane[];
  readonly frames: number;
}

/** Asks for a target's worth of frames, and returns how many came. */
export type Read = (target: ReadTarget) => number;

/** The fastest call that a side has. A message as a result comes last, since the ring may have to allocate it. */
function bestCall(side: object, role: Role, { adapter, shape, prefersSingles }: Setup): Call {
  const ofMessages: Carrier[] = role === "producer" ? ["value", "view"] : ["target", "view", "value"];
  const ofFrames: Carrier[] = prefersSingles ? ["value", "array", "slices"] : ["array", "slices", "value"];
  const offered = callsOfSide(role).filter(
    (call) =>
      (call.isBasic || call.carrier === "target") &&
      Reflect.get(side, call.name) &&
      call.appliesTo?.(adapter) !== false,
  );
  const carriers = layoutOf(shape).hasLengths ? ofMessages : ofFrames;
  return carriers.flatMap((carrier) => offered.filter((call) => call.carrier === carrier))[0];
}

/** The cheapest calls take less time than the driver does, so they are compiled into functions of their own. */
function compile<Made>(side: object, source: string): Made {
  return new Function("side", `return ${source}`)(side) as Made;
}

/** Moves by the driver, and repeats a call that carries one frame. */
function driven(side: object, call: Call, { adapter, shape, bareFrames }: Setup): [Write, Driver] {
  const { hasLengths } = layoutOf(shape);
  const ring = { ...adapter, offers: { producer: [], consumer: [], bareFrames } };
  const driver = new Driver(ring, shape, side, hasLengths ? { copiesInBulk: true } : { copiesInPlace: true });
  const each: Write = (chunk, offset, count) => {
    let moved = 0;
    while (moved < count && driver.move(call, chunk, 1, offset + moved) === 1) moved++;
    return moved;
  };
  const all: Write = (chunk, offset, count) =>
    (driver.move(call, chunk, count, offset) as number) * (hasLengths ? count : 1);
  return [call.carrier === "value" ? each : all, driver];
}

/** Without ranges, the rest of a chunk that was partly taken needs a view. It is made once, not at every attempt. */
function byWholeArrays(write: (chunk: Chunk) => number, { shape }: Setup): Write {
  let rest: Chunk | undefined;
  return (chunk, offset, count) => {
    if (offset === 0) return write(chunk);
    const taken = write((rest ??= partOf(shape, chunk, offset, count)));
    if (taken !== 0) rest = undefined;
    return taken;
  };
}

function byBestPut(side: Producer, setup: Setup): Write {
  const call = bestCall(side, "producer", setup);
  const { hasLengths, hasChannels } = layoutOf(setup.shape);
  const put = (given: Record<string, string>): string => callSource(call, "side", given);
  const write = (body: string): Write => compile(side, `(chunk, offset, count) => ${body}`);
  if (call.carrier === "array") {
    if (setup.adapter.ranges) return write(put({ chunk: "chunk", offset: "offset", count: "count" }));
    return byWholeArrays(compile(side, `(chunk) => ${put({ chunk: "chunk" })}`), setup);
  }
  if (call.carrier !== "value" || hasChannels) return driven(side, call, setup)[0];
  if (hasLengths) return write(`${put({ value: "chunk" })} ? count : 0`);
  return write(`{
    let taken = 0;
    while (taken < count && ${put({ value: "chunk[offset + taken]" })}) taken++;
    return taken;
  }`);
}

/** The one way in which the benchmark writes. */
export function writerFor(producer: Producer, setup: Setup): Write {
  const write = byBestPut(producer, setup);
  if (!setup.mustNotOverrun) return write;
  return (chunk, offset, count) => ((producer.available?.() as number) >= count ? write(chunk, offset, count) : 0);
}

/** @param length −1 where there was no message. */
function wholeLength(length: number, { frames }: ReadTarget): number {
  if (length === frames || length === -1) return Math.max(0, length);
  throw new WrongData(`a message of ${counted(frames, "byte")} came out with ${length}`);
}

/** The one way in which the benchmark reads. */
export function readerFor(side: Consumer, setup: Setup): Read {
  const call = bestCall(side, "consumer", setup);
  const { hasLengths, hasChannels } = layoutOf(setup.shape);
  const take = callSource(call, "side", { chunk: "target.chunk" });
  const read = (body: string): Read => compile(side, `(target) => ${body}`);
  if (call.carrier === "array") return read(take);
  if (hasLengths && call.carrier !== "view") {
    const lengthOf = read(call.gives === "length" ? take : `(target.planes[0] = ${take})?.length ?? -1`);
    return (target) => wholeLength(lengthOf(target), target);
  }
  if (call.carrier !== "value" || hasChannels) {
    const [move, driver] = driven(side, call, setup);
    if (!hasLengths) return ({ chunk, frames }) => move(chunk, 0, frames);
    return (target) => move(target.chunk, 0, target.frames) && wholeLength(driver.length, target);
  }
  return read(`{
    const { chunk, frames } = target;
    for (let given = 0; given < frames; given++) {
      const value = ${take};
      if (value === undefined) return given;
      chunk[given] = value;
    }
    return frames;
  }`);
}
