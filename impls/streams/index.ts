import {
  type ReadEnd,
  type ReadOptions,
  readEnd,
  type StreamConsumer,
  type StreamOptions,
  type StreamProducer,
  writeEnd,
} from "./ends.js";

export type { ReadOptions, StreamConsumer, StreamOptions, StreamProducer };

/**
 * What a consumer gets, for `for await`, until the producer has closed. Each chunk is the caller's to keep. Leaving the
 * loop closes the consumer.
 */
export function chunksOf<Chunk>(
  consumer: StreamConsumer<Chunk>,
  options: ReadOptions = {},
): AsyncGenerator<Chunk, void> {
  return iterate(readEnd("chunksOf", consumer, options));
}

async function* iterate<Chunk>({ next, end }: ReadEnd<Chunk>): AsyncGenerator<Chunk, void> {
  try {
    for (let chunk = await next(); chunk !== undefined; chunk = await next()) yield chunk;
  } finally {
    end();
  }
}

/** A Web stream of what a consumer gets. It takes from the ring only when it is read. Cancelling closes the consumer. */
export function toReadableStream<Chunk>(
  consumer: StreamConsumer<Chunk>,
  options: ReadOptions = {},
): ReadableStream<Chunk> {
  const { next, end } = readEnd("toReadableStream", consumer, options);
  return new ReadableStream<Chunk>(
    {
      async pull(controller) {
        const chunk = await next();
        if (chunk !== undefined) return controller.enqueue(chunk);
        end();
        controller.close();
      },
      cancel: end,
    },
    { highWaterMark: 0 },
  );
}

/**
 * A Web stream into a producer. A write settles once its chunk is in the ring, and fails if the consumer has closed.
 * Closing, aborting or an error closes the producer.
 */
export function toWritableStream<Chunk>(
  producer: StreamProducer<Chunk>,
  options: StreamOptions = {},
): WritableStream<Chunk> {
  const { write, end } = writeEnd("toWritableStream", producer, options);
  return new WritableStream<Chunk>({
    // A sink's `abort` would wait for a pending write, which waits for room.
    start: ({ signal }) => signal.addEventListener("abort", () => end(signal.reason)),
    write: (chunk) =>
      write(chunk).catch((error: unknown) => {
        end(error);
        throw error;
      }),
    close() {
      options.signal?.throwIfAborted();
      end();
    },
  });
}
