import { applyCounterShift } from "../../../core/counters/shift.js";
import type { RingSource } from "../../../spec/stage.js";
import { type CheckedAdapter, requestFor, type Subject } from "../../../spec/subject.js";
import { compileModule, type ModuleExports } from "../../load/evaluate.js";
import { Locator } from "../../load/locate.js";
import { validateAdapter } from "../../load/validate.js";
import type { Perform } from "../engine/live-thread.js";
import { EndlessLoops } from "../engine/loops.js";
import { StepTree } from "../engine/step-tree.js";
import { takeNotes } from "../explain/notes.js";
import { instrumented } from "../instrument/instrument.js";
import type { ScriptedCall } from "./calls.js";
import { ThreadPlayer } from "./player.js";
import type { ExplorerTarget, RingSetting } from "./target.js";

/** Makes the calls of one thread, of which the first attaches its side. */
export function threadOf(
  adapter: CheckedAdapter,
  setting: RingSetting,
  thread: number,
  receive: () => unknown,
): Perform {
  const { producers } = setting.contract;
  const player = new ThreadPlayer(setting, thread, () =>
    thread < producers
      ? adapter.attachProducer(receive(), thread)
      : adapter.attachConsumer(receive(), thread - producers),
  );
  return (call) => player.perform(call as ScriptedCall);
}

export function createHandle(adapter: CheckedAdapter, { ring, size, aged }: RingSetting): unknown {
  const handle = adapter.createRing(requestFor(ring, size));
  if (aged) applyCounterShift(handle, aged);
  return handle;
}

/** Instruments this thread while `work` runs on a ring in JavaScript. The target is of no use afterwards. */
export function withScriptTarget<T>(
  { ring, source }: { ring: Subject; source: RingSource },
  work: (target: ExplorerTarget) => Promise<T>,
): Promise<T> {
  return instrumented(async () => {
    const evaluate = compileModule(source);
    // Loaded anew, since what was loaded before the instrumentation may have kept hold of the original built-ins.
    const creator = validateAdapter(await evaluate(), source);
    const locator = new Locator(source);
    const loops = new EndlessLoops();
    const create = (setting: RingSetting): StepTree => {
      const load = (thread: number, receive: () => unknown): Perform | Promise<Perform> => {
        // A native adapter has no state in JavaScript, so one serves every thread.
        if (source.native) return threadOf(creator, setting, thread, receive);
        const start = (exports: ModuleExports): Perform =>
          threadOf(validateAdapter(exports, source), setting, thread, receive);
        const exports = evaluate();
        return exports instanceof Promise ? exports.then(start) : start(exports);
      };
      const { producers = 1, consumers = 1 } = setting.size;
      const handle = structuredClone(createHandle(creator, setting));
      return new StepTree({ threads: producers + consumers, handle, load }, loops);
    };
    return work({
      ring,
      create,
      takeNotes: (instance, state) => takeNotes({ source, locator }, instance, state),
      locate: (error) => locator.locate(error),
    });
  });
}
