/** Thrown where a ring calls `process.exit`, so that the stage can say which call did it. */
export class ExitAttempt extends Error {
  override readonly name = "ExitAttempt";
}

/**
 * Stops the code in this worker from printing or exiting. A worker that never yields cannot hand its output over,
 * so what a ring printed would otherwise pile up in memory.
 */
export function restrictWorker(
  onUncaught: (thrown: unknown) => void,
  globals: { console: object; process: NodeJS.Process } = globalThis,
): void {
  const methods = globals.console as Record<string, unknown>;
  for (const name of Object.keys(methods)) {
    if (typeof methods[name] === "function" && name !== "Console") methods[name] = (): void => {};
  }
  globals.process.stdout.write = globals.process.stderr.write = (): boolean => true;
  globals.process.exit = (code): never => {
    throw new ExitAttempt(`the ring called process.exit(${code ?? ""})`);
  };
  // Node's own handler calls process.exit, which now throws, and that can abort the whole process.
  globals.process.on("uncaughtException", onUncaught);
}
