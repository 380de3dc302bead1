// Storage that the caller has to supply, where the module does not say how large it must be.
import { overfill } from "./capacity.js";
import { runLength } from "./frames.js";
import { type FoundQueue, observe, putting, taking, usualCapacity } from "./queue.js";

const GUESSED = /new (Shared)?ArrayBuffer\((\d|capacity)|new \w*Array\(capacity\)/;

export function hasGuessedStorage(create: string): boolean {
  return GUESSED.test(create);
}

/** Whether data goes twice round the storage unharmed. A slot that is missing shows only at its end. */
async function goesRound(queue: FoundQueue, capacity: number): Promise<boolean> {
  const { holds = capacity } = await overfill(queue, capacity);
  const count = 2 * Math.max(holds, capacity) + 3;
  const steps = Array.from({ length: count }, () => [putting(queue, 1), taking(queue, 1)]).flat();
  return runLength((await observe(queue, steps, capacity)).flatMap(({ frames }) => frames)) === count;
}

/** At how many of three capacities data is harmed on its way round. A ring may round the two odd ones up. */
export async function failedLaps(queue: FoundQueue): Promise<number> {
  const usual = usualCapacity(queue);
  let failed = 0;
  for (const capacity of [usual, usual / 4 + 1, 2 * usual + 1]) failed += Number(!(await goesRound(queue, capacity)));
  return failed;
}
