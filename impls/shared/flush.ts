/*
 * A producer may not move the consumer's index, so `flush` leaves a mark, and the consumer skips to it.
 *
 * The consumer looks for a mark after it has looked for data. If it saw data written after a flush, it therefore sees
 * that flush too, and so it never passes a mark. A mark is thus 0 … capacity frames ahead of the consumer, and positions
 * modulo capacity + 1 name it exactly, after any number of laps. Taking a mark erases it, so none is obeyed twice.
 */
import { type Cursor, distance, WrappedCursor, wrap } from "./cursor.js";
import { type Header, MARK, READ_POSITION, WRITE_POSITION } from "./header.js";

function counting(inner: Cursor, { words }: Header, position: number, capacity: number): Cursor["advance"] {
  return (count) => {
    inner.advance(count);
    words[position] = wrap(words[position] + count, capacity + 1);
  };
}

/** Marks all that the producer has written as discarded. */
export function leaveMark(header: Header): void {
  // Publishes the mark before any later write is published.
  header.store(MARK, header.words[WRITE_POSITION] + 1);
}

/** A producer's cursor that keeps the position for `leaveMark`. */
export function markingCursor(inner: Cursor, header: Header, capacity: number): Cursor {
  return new WrappedCursor(inner, counting(inner, header, WRITE_POSITION, capacity));
}

/** A consumer's cursor that skips to the mark whenever it is asked what is available. */
export function skippingCursor(inner: Cursor, header: Header, capacity: number): Cursor {
  const advance = counting(inner, header, READ_POSITION, capacity);
  return new WrappedCursor(inner, advance, (wanted) => {
    const known = inner.available(wanted);
    if (header.load(MARK) === 0) return known;
    const queued = inner.available(capacity);
    // Acquires the latest mark, which is ahead of `queued` if the producer has written and flushed again meanwhile.
    const stale = distance(header.words[READ_POSITION], header.exchange(MARK, 0) - 1, capacity + 1);
    if (stale > 0) advance(stale);
    return Math.max(0, queued - stale);
  });
}
