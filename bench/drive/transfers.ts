import { callSource } from "../../core/caller.js";
import { Driver } from "../../core/driver.js";
import { range } from "../../core/sizes.js";
import type { Carrier, Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import { allocatePlane, partOf } from "../../spec/chunks.js";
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
function compile<Made>(side: object, source: string, frame?: Plane): Made {
  return new Function("bound", `"use strict"; const [side, frame] = bound; return ${source}`)([side, frame]) as Made;
}

/** The source of each sample of one frame of `chunk`. */
function samplesAt({ shape }: Setup, frame: string): string[] {
  const { channels } = shape;
  return range(0, channels - 1).map((channel) =>
    layoutOf(shape).isList ? `chunk[${channel}][${frame}]` : `chunk[(${frame}) * ${channels} + ${channel}]`,
  );
}

/** For the calls that take a callback. */
function driverFor(side: object, { adapter, shape, bareFrames }: Setup): Driver {
  const ring = { ...adapter, offers: { producer: [], consumer: [], bareFrames } };
  return new Driver(ring, shape, side, layoutOf(shape).hasLengths ? { copiesInBulk: true } : { copiesInPlace: true });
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
  const { element, channels } = setup.shape;
  const put = (given: Record<string, string>): string => callSource(call, "side", given);
  const write = (body: string): Write =>
    compile(side, `(chunk, offset, count) => ${body}`, allocatePlane(element, channels));
  if (call.carrier === "array") {
    if (setup.adapter.ranges) return write(put({ chunk: "chunk", offset: "offset", count: "count" }));
    return byWholeArrays(compile(side, `(chunk) => ${put({ chunk: "chunk" })}`), setup);
  }
  if (call.carrier !== "value") {
    const driver = driverFor(side, setup);
    return (chunk, offset, count) => (driver.move(call, chunk, count, offset) as number) * (hasLengths ? count : 1);
  }
  if (hasLengths) return write(`${put({ value: "chunk" })} ? count : 0`);
  const samples = samplesAt(setup, "offset + taken");
  const value = samples.map((sample, channel) => `frame[${channel}] = ${sample}, `).join("");
  const isBare = !hasChannels || (setup.bareFrames && channels === 1);
  return write(`{
    let taken = 0;
    while (taken < count && ${put({ value: isBare ? samples[0] : `(${value}frame)` })}) taken++;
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
  if (call.carrier !== "value") {
    const driver = driverFor(side, setup);
    if (!hasLengths) return ({ chunk, frames }) => driver.move(call, chunk, frames) as number;
    return (target) => (driver.move(call, target.chunk, target.frames) as number) && wholeLength(driver.length, target);
  }
  const sampleOf = (channel: number): string =>
    hasChannels ? `typeof value === "object" ? value[${channel}] : value` : "value";
  return read(`{
    const { chunk, frames } = target;
    for (let given = 0; given < frames; given++) {
      const value = ${take};
      if (value === undefined) return given;
      ${samplesAt(setup, "given")
        .map((sample, channel) => `${sample} = ${sampleOf(channel)};`)
        .join(" ")}
    }
    return frames;
  }`);
}
