// Numbers that were chosen for speed or memory, and change no result. Sizes are in elements.
// They stand in a module with no imports, since a minifier then inlines them.

/** Below this many a loop beats `set`. */
export const LEAST_SET = 48;
/** These two must be the first and the last of the sizes in `tiles.ts`. */
export const SMALLEST_TILE = 128;
export const LARGEST_TILE = 8192;
/** A size that would need more tiles than this is left out, which bounds the memory. */
export const MOST_TILES = 1024;
/** A lane lays tiles over a caller's array only during its first writes, so that it allocates nothing once warm. */
export const WARM_UP_WRITES = 64;

/*
 * An atomic store waits for the stores before it, and each cache line that the consumer has read must first be fetched
 * from its core. Short writes would wait for one line after another, so the first in a stretch fetches them all.
 */
export const SHORT_WRITE = 256;
export const STRETCH = 1024;
export const CACHE_LINE_BYTES = 64;

/** How often `waitForAsync` looks where there is no `Atomics.waitAsync`, or no shared memory. */
export const POLL_MS = 1;
