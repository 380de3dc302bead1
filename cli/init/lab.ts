import { createContext, Script } from "node:vm";

/** How a ring is made, as the expressions that its adapter will hold. */
export interface Making {
  /** Of `capacity`. */
  readonly create: string;
  /** Of `handle`: the object whose calls write. */
  readonly producer: string;
  /** Of `handle`: the object whose calls read. */
  readonly consumer: string;
  /** The handle crosses threads. */
  readonly isShared: boolean;
}

export type Side = "producer" | "consumer";

/** One ring to try calls on. In their code, `ring` is the side's object. */
export interface Specimen extends Readonly<Record<Side, unknown>> {
  run(side: Side, code: string, locals?: Readonly<Record<string, unknown>>): unknown;
}

/** Far more than any experiment takes, even on a busy machine, unless a call blocks. */
const EXPERIMENT_MS = 1000;
const CALL_EXPERIMENT = new Script("experiment()");

/** Runs guesses as source text against a module's exports, so that what gets written is what was tried. */
export class Lab {
  readonly #compiled = new Map<string, (...values: unknown[]) => unknown>();
  readonly #context = createContext({ experiment: undefined });
  #isUnderOneLimit = false;

  /** @param bindings The module's exports, under the names that the adapter will import them by. */
  constructor(
    readonly bindings: Readonly<Record<string, unknown>>,
    private readonly onExperiment: () => void = () => {},
  ) {}

  evaluate(code: string, locals: Readonly<Record<string, unknown>> = {}): unknown {
    const scope = { ...this.bindings, ...locals };
    const text = `(${Object.keys(scope).join(", ")}) => ${code.startsWith("{") ? code : `(${code})`}`;
    const compiled = this.#compiled.get(text) ?? new Script(text).runInThisContext();
    this.#compiled.set(text, compiled);
    const result: unknown = compiled(...Object.values(scope));
    // An asynchronous call is no candidate, and its rejection must not end the search.
    if (result instanceof Promise) result.catch(() => {});
    return result;
  }

  /** What an experiment gives, or nothing if it throws or never ends. */
  attempt<T>(experiment: () => T): T | undefined {
    this.onExperiment();
    try {
      if (this.#isUnderOneLimit) return experiment();
      this.#context.experiment = experiment;
      return CALL_EXPERIMENT.runInContext(this.#context, { timeout: EXPERIMENT_MS });
    } catch {
      return undefined;
    }
  }

  /**
   * Runs many experiments. A time limit costs a thread, so they first share one; only if that runs out, as it does
   * where a call blocks, are they run again with a limit each.
   */
  series<T>(experiments: () => T): T {
    const shared = this.attempt(() => {
      this.#isUnderOneLimit = true;
      return { result: experiments() };
    });
    this.#isUnderOneLimit = false;
    return shared ? shared.result : experiments();
  }

  make(making: Making, capacity: number): Specimen {
    const handle = this.evaluate(making.create, { capacity });
    const attach = (side: Side): unknown =>
      this.evaluate(making[side], { handle: making.isShared ? structuredClone(handle) : handle });
    const sides = { producer: attach("producer"), consumer: attach("consumer") };
    return { ...sides, run: (side, code, locals) => this.evaluate(code, { ...locals, ring: sides[side] }) };
  }
}

/** Stands for the result of a call that threw. */
export const THREW = Symbol("threw");

export function resultOf(call: () => unknown): unknown {
  try {
    return call();
  } catch {
    return THREW;
  }
}
