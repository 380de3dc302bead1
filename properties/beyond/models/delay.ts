/** What a delay ring must do: a line of frames, of which the first `delay` are silence. */
export class DelayModel<T> {
  #line: (T | undefined)[];

  constructor(delay: number) {
    this.#line = new Array<undefined>(delay).fill(undefined);
  }

  /** What comes out as `frames` go in. Silence is `undefined`. */
  step(frames: readonly T[]): (T | undefined)[] {
    this.#line = this.#line.concat(frames);
    return this.#line.splice(0, frames.length);
  }
}
