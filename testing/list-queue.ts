/** A bounded list, for the unit tests of the reference rings to compare values with. */
export class ListQueue<T> {
  #items: T[] = [];

  constructor(readonly capacity: number) {}

  size = (): number => this.#items.length;
  room = (): number => this.capacity - this.size();
  at = (index: number): T | undefined => this.#items[index];
  read = (count: number): T[] => this.#items.splice(0, count);
  skip = (count: number): number => this.read(count).length;
  clear = (): number => this.skip(Infinity);

  write(items: readonly T[]): number {
    const taken = items.slice(0, this.room());
    this.#items.push(...taken);
    return taken.length;
  }
}
