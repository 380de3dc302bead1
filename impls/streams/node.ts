import { Readable, Writable } from "node:stream";
import {
  type ReadOptions,
  readEnd,
  type StreamConsumer,
  type StreamOptions,
  type StreamProducer,
  writeEnd,
} from "./ends.js";

export type { ReadOptions, StreamConsumer, StreamOptions, StreamProducer };

/** A ring of bytes is a stream of bytes. Any other gives and takes whole chunks, in object mode. */
function modeOf({ element, channels }: { element?: string; channels?: number }): {
  objectMode: boolean;
  highWaterMark?: number;
} {
  return element === "uint8" && channels === 1 ? { objectMode: false } : { objectMode: true, highWaterMark: 1 };
}

/** A Node stream of what a consumer gets. Destroying it closes the consumer. */
export function toReadable<Chunk>(consumer: StreamConsumer<Chunk>, options: ReadOptions = {}): Readable {
  const { next, end } = readEnd("toReadable", consumer, options);
  return new Readable({
    ...modeOf(consumer),
    signal: options.signal,
    read() {
      next().then(
        (chunk) => this.push(chunk ?? null),
        (error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      end(error);
      done(error);
    },
  });
}

/** A Node stream into a producer. It fails if the consumer has closed. Ending or destroying it closes the producer. */
export function toWritable<Chunk>(producer: StreamProducer<Chunk>, options: StreamOptions = {}): Writable {
  const { write, end } = writeEnd("toWritable", producer, options);
  return new Writable({
    ...modeOf(producer),
    signal: options.signal,
    write(chunk, _encoding, done) {
      write(chunk).then(() => done(), done);
    },
    final(done) {
      end();
      done();
    },
    destroy(error, done) {
      end(error);
      done(error);
    },
  });
}
