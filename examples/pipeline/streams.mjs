/** Gives what arrives, until the producer has closed and the ring is empty. Each chunk is valid until the next. */
export async function* chunksOf(consumer) {
  const buffer = new Float32Array(1024);
  while (await consumer.waitForAsync(1)) yield buffer.subarray(0, consumer.read(buffer));
}

/** Writes the whole of `chunk`, sleeping while the ring is full. False if the consumer closes first. */
export function writeAll(producer, chunk) {
  for (let done = 0; done < chunk.length; done += producer.write(chunk, done)) {
    if (!producer.waitFor(1)) return false;
  }
  return true;
}
