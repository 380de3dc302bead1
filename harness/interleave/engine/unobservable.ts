/** The explorer cannot follow this ring, so it can neither pass it nor fail it. */
export class Unobservable extends Error {
  /** @param reason Completes "the ring …". */
  constructor(readonly reason: string) {
    super(`The ring ${reason}.`);
  }
}

export const WORKS_BETWEEN_CALLS = "leaves work to a timer or a promise, to be done after its call has returned";
