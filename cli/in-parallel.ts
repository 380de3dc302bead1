import { availableParallelism } from "node:os";

/** More would multiply the memory that the sandboxes may take, for little gain. */
const MAX_AT_ONCE = 4;

/** Maps in order, with as many under way as there are cores. After an error nothing new starts. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  atOnce = Math.min(availableParallelism(), MAX_AT_ONCE),
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  let next = 0;
  const takeTurns = async (): Promise<void> => {
    while (next < items.length && errors.length === 0) {
      const index = next++;
      await work(items[index]).then(
        (result) => (results[index] = result),
        (error) => errors.push(error),
      );
    }
  };
  await Promise.all(Array.from({ length: atOnce }, takeTurns));
  if (errors.length > 0) throw errors[0];
  return results;
}
