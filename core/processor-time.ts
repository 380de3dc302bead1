/** Only Node is relied on for processor time, the inspector and interrupts. Stress also runs on Bun, Deno and in browsers. */
export const IS_NODE = globalThis.process?.release?.name === "node" && !("Bun" in globalThis || "Deno" in globalThis);

/** `performance.now`, bound before the explorer replaces the clocks. */
export const realNow: () => number = performance.now.bind(performance);

const cpuUsage = IS_NODE ? process.cpuUsage.bind(process) : undefined;

/** The processor time that this process has had, in milliseconds. A busy machine does not add to it. */
export function processorMs(): number {
  if (!cpuUsage) return realNow();
  const { user, system } = cpuUsage();
  return (user + system) / 1000;
}

/**
 * Spins for a moment, and returns for how many milliseconds of it this thread was on a core. A thread that is stuck
 * cannot say whether it is being scheduled, but a fair scheduler gives it no less than it gives this one.
 */
export function timeOnCore(spinMs = 40): number {
  const end = realNow() + spinMs;
  let onCore = 0;
  for (let last = realNow(); last < end; ) {
    const now = realNow();
    if (now - last < 0.5) onCore += now - last;
    last = now;
  }
  return onCore;
}
