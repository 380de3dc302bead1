import type { ModuleExports } from "../../harness/load/evaluate.js";
import { heedsCapacity, learnCapacity, type Overfilled, overfill } from "./capacity.js";
import type { Draft, Entry } from "./draft.js";
import { Lab, type Side } from "./lab.js";
import { findCount, learnAt, learnClear, learnPeek } from "./looking.js";
import { makings } from "./makings.js";
import { carries, findQueue, type Move, movesOf, type Queue, USUAL_CAPACITY } from "./moves.js";
import { learnPop, learnRead } from "./reading.js";
import { learnPush, learnWrite } from "./writing.js";

/** An adapter, or why there is none. */
export type Lesson = { readonly draft: Draft } | { readonly obstacle: string };

/** Names that an adapter's own code uses, and so no import may. */
const TAKEN =
  /^(default|__esModule|ring|handle|capacity|value|source|target|index|requested|before|got|defineAdapter)$/;

/** The module's exports by the names to import them under, with the export that each one is. */
function bindingsOf(exports: ModuleExports): Record<string, string> {
  const named = Object.keys(exports).filter((name) => /^[a-z_$][\w$]*$/i.test(name) && !TAKEN.test(name));
  const bindings = Object.fromEntries(named.map((name) => [name, name]));
  const main = exports.default;
  if (typeof main !== "function") return named.length > 0 || main === undefined ? bindings : { library: "default" };
  // A bundler may have numbered the name. The case of its first letter tells a class from a factory.
  const own = main.name.replace(/^_+|\d+$/g, "");
  const isClass = main.prototype !== undefined && Object.getOwnPropertyNames(main.prototype).length > 1;
  const name =
    /^[a-z]\w{2,}$/i.test(own) && !own.endsWith("default") && !TAKEN.test(own) ? own : isClass ? "Ring" : "createRing";
  return {
    ...Object.fromEntries(Object.entries(bindings).filter(([key]) => exports[key] !== main)),
    [name]: "default",
  };
}

/** The same queue through a call of one of these forms, if the ring has one. */
function through(queue: Queue, side: Side, forms: readonly Move["form"][]): Queue | undefined {
  const ring = queue.lab.make(queue.making, USUAL_CAPACITY);
  return movesOf(queue.lab, ring, side)
    .filter(({ form }) => forms.includes(form))
    .map((move) => ({ ...queue, [side === "producer" ? "put" : "take"]: move }))
    .find(carries);
}

function present<T>(items: readonly (T | undefined | false)[]): T[] {
  return items.filter((item): item is T => Boolean(item));
}

function trait(name: string, value: string | undefined, guess?: string): Entry | undefined {
  return value === undefined ? undefined : { name, code: value, guess };
}

function draftOf(queue: Queue, imports: Draft["imports"]): Draft | undefined {
  const { making, element } = queue;
  const full = overfill(queue, USUAL_CAPACITY) as Overfilled;
  const [ownSize, size] = (["producer", "consumer"] as const).map((side) => findCount(queue, side, "size", full.holds));
  // Across threads the other side moves the size too, so a change in it says nothing of one call.
  const [sizeForWrites, sizeForReads] = making.isShared ? [] : [ownSize, size];
  const room = findCount(queue, "producer", "room", full.holds);
  const [single, bulk] = (["one", "array"] as const).map((form) => through(queue, "producer", [form]));
  const [popping, reading] = [through(queue, "consumer", ["one"]), through(queue, "consumer", ["array", "count"])];
  const push = single && learnPush(single, full, sizeForWrites);
  const write =
    bulk && overfill(bulk, USUAL_CAPACITY)?.overwrites === full.overwrites
      ? learnWrite(bulk, full, sizeForWrites)
      : undefined;
  const pop = popping && learnPop(popping, full.holds, size);
  const read = reading && learnRead(reading, sizeForReads);
  if (!(push || write) || !(pop || read)) return undefined;

  const { holds, capacities, misfits } = learnCapacity(queue);
  const whenFull = write?.whenFull ?? (full.overwrites ? "overwrite" : "reject");
  const misfit = misfits.length > 0 ? `; at ${misfits.join(", ")} it held something else, which may be a bug` : "";
  const traits = [
    making.isShared
      ? trait("threads", '"spsc"', 'one producer thread and one consumer thread; "mpsc" and "mpmc" promise more')
      : trait("threads", '"none"', "it stays in one thread, so the stages that need threads are skipped"),
    trait("element", `"${element}"`),
    trait(
      "whenFull",
      `"${whenFull}"`,
      `a full ring is meant to ${{ partial: "take what fits", reject: "refuse", overwrite: "lose its oldest element" }[whenFull as "reject"]}`,
    ),
    read &&
      read.whenShort !== "partial" &&
      trait("whenShort", `"${read.whenShort}"`, "this is meant, where a read asks for more than there is"),
    trait(
      "holds",
      holds ?? (misfit ? "(requested) => requested" : undefined),
      `this is the capacity that it is meant to have${misfit}`,
    ),
    trait("capacities", capacities, "it is meant to refuse the other capacities that were tried"),
  ];
  const available = (code: string | undefined): Entry | undefined => trait("available", code && `() => ${code}`);
  const looks = [learnPeek(queue, full.holds, size), learnAt(queue, full.holds, size), learnClear(queue)];
  return {
    imports,
    traits: present(traits),
    create: making.create,
    producer: { attach: making.producer, calls: present([push, write?.entry, available(room)]) },
    consumer: { attach: making.consumer, calls: present([pop, read?.entry, available(size), ...looks]) },
  };
}

/** Finds the ring among a module's exports, and learns how it behaves by trying it. */
export function learn(exports: ModuleExports, onExperiment?: () => void): Lesson {
  const imports = bindingsOf(exports);
  const lab = new Lab(
    Object.fromEntries(Object.entries(imports).map(([name, exported]) => [name, exports[exported]])),
    onExperiment,
  );
  let obstacle = "nothing that it exports behaved as a queue under the usual constructors and method names";
  for (const making of lab.series(() => [...makings(lab)])) {
    const queue = lab.series(() => findQueue(lab, making));
    if (!queue) continue;
    const isBounded = lab.series(() => heedsCapacity(queue));
    const draft = isBounded ? lab.series(() => draftOf(queue, imports)) : undefined;
    if (draft) return { draft };
    obstacle = isBounded
      ? `${making.create} is a ring, but its calls do not show how much they moved`
      : "it has a queue, but under the usual constructors that queue grew, blocked, or lost its contents when it was overfilled";
  }
  return { obstacle };
}
