import { counted, grouped, showValue } from "../../spec/phrases.js";
import { AN_OBJECT, literal } from "../../core/data/values.js";
import type { Difference } from "./arrays.js";
import type { Departure } from "./mismatch.js";
import type { Session } from "./session.js";

/** How many frames of an array are shown. */
export const SHOWN = 8;

export function showSample(sample: unknown): string {
  return sample === AN_OBJECT ? "{}" : showValue(sample);
}

/** A sample, or with several channels a list of them. */
export function showFrame(samples: readonly unknown[]): string {
  return samples.length === 1 ? showSample(samples[0]) : `[${samples.map(showSample).join(", ")}]`;
}

/** A list of `count` frames. A long one is cut to its start, or to the part round the frame `focus`. */
export function showFrames(count: number, frameAt: (index: number) => readonly unknown[], focus = 0): string {
  const fits = count === 0 ? 0 : Math.max(3, Math.floor(SHOWN / frameAt(0).length));
  const from = focus < fits ? 0 : focus - 1;
  const to = Math.min(count, from + (count > fits ? Math.max(3, focus - from + 1) : fits));
  const shown = Array.from({ length: to - from }, (_, index) => showFrame(frameAt(from + index)));
  if (shown.length === count) return `[${shown.join(", ")}]`;
  return `[${[...(from > 0 ? ["…"] : []), ...shown, ...(to < count ? ["…"] : [])].join(", ")}] (${grouped(count)} in all)`;
}

/** `with 3 elements queued`. */
export function withQueued(session: Session, queued: number): string {
  return queued === 0 ? "with nothing queued" : `with ${counted(queued, session.unit)} queued`;
}

/** `with room for 3`. */
export function withRoom(session: Session): string {
  const { least, most } = session.oracle.room();
  if (most === 0) return "with no room left";
  return `with room for ${least < most ? `${grouped(least)} to ` : ""}${counted(most, session.unit)}`;
}

/** Where a wrong sample came from, to follow it in a sentence. */
function provenance(session: Session, wrong: WrongSample, due: number): string {
  const origin = session.samples.origin(wrong.actual, session.next);
  if (wrong.actual === session.samples.sourceFiller) return ", which was in a source but no part of its write,";
  if (due < 0) return "";
  if (!origin) return ", which was never written,";
  if (origin.channel !== wrong.channel) return `, a sample of channel ${origin.channel},`;
  if (origin.frame < due) return ", an older value,";
  return session.oracle.model.contents(session.oracle.readerOf(session.step.call)).includes(origin.frame)
    ? ", which was written later,"
    : ", which is not queued,";
}

export type WrongSample = Pick<Difference, "expected" | "actual" | "channel" | "frame">;

/** Says what is wrong with a sample that came out. `due` is the number of the frame that should have. */
export function wrongSample(session: Session, wrong: WrongSample, due: number): Pick<Departure, "clause" | "message"> {
  const { channels } = session.current.open.shape;
  const { op } = session.step.call;
  const where = channels > 1 ? ` in channel ${wrong.channel}` : "";
  const origin = session.samples.origin(wrong.actual, session.next);
  const isInWrongChannel = due >= 0 && origin?.frame === due && origin.channel !== wrong.channel;
  const message =
    op === "read" && wrong.actual === session.samples.targetFiller
      ? `read counted ${session.unit} ${wrong.frame} but left it unwritten${where}, where ${showSample(wrong.expected)} was due`
      : `${op} gave ${showSample(wrong.actual)}${provenance(session, wrong, due)} where ${showSample(wrong.expected)} was due${where}`;
  return { clause: isInWrongChannel ? "frame.whole" : "order.fifo", message };
}

/** Fails unless the spot holds what it should. */
export function assertSpot(session: Session, { lane, index, expected }: Difference): string {
  const isPlanar = session.ring.layout === "planar" && session.step.call.op !== "push";
  return `assert.equal(array${isPlanar ? `[${lane}]` : ""}[${index}], ${literal(expected)});`;
}
