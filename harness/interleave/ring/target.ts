import type { RingSource } from "../../../spec/stage.js";
import { type CheckedAdapter, type RingSize, requestFor, type Subject } from "../../../spec/subject.js";
import { compileModule, type ModuleExports } from "../../load/evaluate.js";
import { Locator } from "../../load/locate.js";
import { validateAdapter } from "../../load/validate.js";
import type { Perform } from "../engine/live-thread.js";
import { EndlessLoops } from "../engine/loops.js";
import { type ThreadProgram, StepTree } from "../engine/step-tree.js";
import { instrumented } from "../instrument/instrument.js";
import type { Outcome, RingCall } from "./calls.js";
import { ConsumerSide } from "./consumer-side.js";
import { Frames } from "./frames.js";
import { ProducerSide } from "./producer-side.js";
import type { Setting } from "./side.js";

/** A ring's size with nothing left to default. Its threads are numbered with the producers first. */
export type ScenarioSize = Required<Pick<RingSize, "capacity" | "channels" | "producers" | "consumers">>;

/** One newly made ring, and all that has been learnt of its threads. */
export interface RingInstance extends Setting {
  readonly size: ScenarioSize;
  readonly threads: StepTree;
}

export function settingFor(ring: Subject, { capacity: requested, channels }: ScenarioSize): Setting {
  const capacity = ring.holds(requested);
  return { ring, capacity, frames: new Frames({ element: ring.element, layout: ring.layout, channels }, capacity) };
}

/** Makes the calls of one thread, of which the first is `attach`. */
export function sideOf(
  adapter: CheckedAdapter,
  setting: Setting,
  size: ScenarioSize,
  thread: number,
  receive: () => unknown,
): Perform {
  let side: ProducerSide | ConsumerSide | undefined;
  return (call): Outcome | Promise<Outcome> => {
    if (side) return side.perform(call as RingCall);
    side =
      thread < size.producers
        ? new ProducerSide(adapter.attachProducer(receive(), thread), setting, thread)
        : new ConsumerSide(adapter.attachConsumer(receive(), thread - size.producers), setting);
    return { count: 0, tags: [] };
  };
}

/** Makes rings from one adapter, for the explorer to run. */
export class ScriptTarget {
  readonly locator: Locator;
  readonly #loops = new EndlessLoops();

  private constructor(
    readonly ring: Subject,
    readonly source: RingSource,
    private readonly evaluate: () => ModuleExports | Promise<ModuleExports>,
    /** Loaded anew, since what was loaded before the instrumentation may have kept hold of the original built-ins. */
    private readonly creator: CheckedAdapter,
  ) {
    this.locator = new Locator(source);
  }

  /** Instruments this thread while `work` runs. The laboratory is of no use afterwards. */
  static open<T>(
    { ring, source }: { ring: Subject; source: RingSource },
    work: (target: ScriptTarget) => Promise<T>,
  ): Promise<T> {
    return instrumented(async () => {
      const evaluate = compileModule(source);
      return work(new ScriptTarget(ring, source, evaluate, validateAdapter(await evaluate(), source)));
    });
  }

  instance(size: ScenarioSize): RingInstance {
    const setting = settingFor(this.ring, size);
    const program: ThreadProgram = {
      threads: size.producers + size.consumers,
      handle: structuredClone(this.creator.createRing(requestFor(this.ring, size))),
      load: (thread, receive) => {
        const start = (exports: ModuleExports): Perform =>
          sideOf(validateAdapter(exports, this.source), setting, size, thread, receive);
        const exports = this.evaluate();
        return exports instanceof Promise ? exports.then(start) : start(exports);
      },
    };
    return { ...setting, size, threads: new StepTree(program, this.#loops) };
  }
}
