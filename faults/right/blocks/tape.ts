import type { Adapter } from "../../../spec/adapter.js";
import type { BlockVisitor, Format, Timestamp } from "../../../spec/contract.js";

export interface Clip {
  readonly planes: Float32Array[];
  time: Timestamp | undefined;
  /** How many frames have been taken. */
  played: number;
}

/** Timestamped blocks in one thread, as a list of objects. */
export class Tape {
  protected clips: Clip[] = [];
  protected draft: Float32Array[] | undefined;
  /** The format that the producer writes in. */
  protected agreed: Format;

  constructor(
    readonly capacity: number,
    protected format: Format,
  ) {
    this.agreed = format;
  }

  queued(): number {
    return this.clips.reduce((sum, clip) => sum + clip.planes[0].length - clip.played, 0);
  }

  room(): number {
    return this.capacity - this.queued();
  }

  protected accepts(frames: number): boolean {
    const { agreed, format } = this;
    return agreed.channels === format.channels && agreed.sampleRate === format.sampleRate && frames <= this.room();
  }

  writeBlock(source: Float32Array[], time?: Timestamp, frames = source[0].length): boolean {
    this.draft = undefined;
    if (!this.accepts(frames)) return false;
    const planes = source.map((plane) => plane.slice(0, frames));
    if (frames > 0) this.clips.push({ planes, time: this.keep(time), played: 0 });
    return true;
  }

  protected keep(time: Timestamp | undefined): Timestamp | undefined {
    return time && { ...time };
  }

  prepareBlock(frames: number): Float32Array[] | undefined {
    const planes = (): Float32Array[] => Array.from({ length: this.agreed.channels }, () => new Float32Array(frames));
    this.draft = this.accepts(frames) ? planes() : undefined;
    return this.draft;
  }

  publishBlock(time?: Timestamp, frames?: number): boolean {
    return this.draft !== undefined && Tape.prototype.writeBlock.call(this, this.draft, time, frames);
  }

  adoptFormat(): Format {
    this.agreed = this.format;
    return this.agreed;
  }

  changeFormat(format: Format): void {
    this.clips = [];
    this.format = format;
  }

  protected timeOf({ time, played }: Clip): Timestamp | undefined {
    return time && { sampleTime: time.sampleTime + played, hostTime: time.hostTime + played / this.format.sampleRate };
  }

  protected play(clip: Clip, frames: number): void {
    clip.played += frames;
  }

  timestamp(): Timestamp | undefined {
    return this.clips[0] && this.timeOf(this.clips[0]);
  }

  consumeBlock(most = Infinity): number {
    const [clip] = this.clips;
    if (!clip) return 0;
    const frames = Math.min(most, clip.planes[0].length - clip.played);
    this.play(clip, frames);
    if (clip.played === clip.planes[0].length) this.clips.shift();
    return frames;
  }

  read(target: Float32Array[]): number {
    let done = 0;
    while (done < target[0].length && this.clips.length > 0) {
      const [{ planes, played }] = this.clips;
      const frames = Tape.prototype.consumeBlock.call(this, target[0].length - done);
      planes.forEach((plane, channel) => target[channel].set(plane.subarray(played, played + frames), done));
      done += frames;
    }
    return done;
  }

  readTimed(target: Float32Array[], time: Timestamp): number {
    const first = target[0].length > 0 ? this.timestamp() : undefined;
    Object.assign(time, first ?? { sampleTime: Number.NaN, hostTime: Number.NaN });
    return this.read(target);
  }

  protected rest({ planes, played }: Clip): Float32Array[] {
    return planes.map((plane) => plane.subarray(played));
  }

  walkBlocks(visit: BlockVisitor<Float32Array[]>): void {
    this.clips.every((clip) => visit(this.rest(clip), this.timeOf(clip)) !== false);
  }
}

export function tapeAdapter(Ring: typeof Tape): Adapter<Tape> {
  return {
    threads: "none",
    layout: "planar",
    whenFull: "reject",
    sampleRates: [48_000, 44_100],
    createRing: ({ capacity, channels, sampleRate = 48_000 }) => new Ring(capacity, { channels, sampleRate }),
    attachProducer: (tape) => ({
      write: (source) => (Tape.prototype.writeBlock.call(tape, source) ? source[0].length : 0),
      available: () => tape.room(),
      writeBlock: (source, time, frames) => tape.writeBlock(source, time, frames),
      prepareBlock: (frames) => tape.prepareBlock(frames),
      publishBlock: (time, frames) => tape.publishBlock(time, frames),
      adoptFormat: () => tape.adoptFormat(),
    }),
    attachConsumer: (tape) => ({
      read: (target) => tape.read(target),
      available: () => tape.queued(),
      timestamp: () => tape.timestamp(),
      readTimed: (target, time) => tape.readTimed(target, time),
      walkBlocks: (visit) => tape.walkBlocks(visit),
      consumeBlock: (frames) => tape.consumeBlock(frames),
      changeFormat: (format) => tape.changeFormat(format),
    }),
  };
}
