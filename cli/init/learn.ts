import { OutOfTime } from "../../core/guard.js";
import { InputError } from "../../spec/errors.js";
import { didYouMean } from "../../harness/suggest.js";
import { CALLS } from "../../spec/calls.js";
import { agreesWithModel } from "./agreement.js";
import { NO_ITEMS } from "./arguments.js";
import { overfill } from "./capacity.js";
import { guessIn, localConstructions, makersOf, sharedConstructions } from "./constructions.js";
import { learnDelay } from "./delay.js";
import { learnElement } from "./element.js";
import { withGuards } from "./guards.js";
import { likePlainCall } from "./likeness.js";
import type { RingModule } from "./module.js";
import { isSizeName } from "./names.js";
import { learnOtherNames, OTHER_NAMES } from "./other-names.js";
import type { AdapterPlan, SetupPlan } from "./plan.js";
import { carries, type FoundQueue, nominees, observe, putting, taking, through, transfersFor } from "./queue.js";
import { findQueue, type Nominator, type OpenedConstruction, openAll } from "./search.js";
import { type LearnedSetup, learnSetup } from "./setup.js";
import type { Transfer } from "./transfers.js";
import type { TrialRunner } from "./trial.js";
import { uncheckedIn } from "./unchecked.js";
import { unfinishedPlan } from "./unfinished-plan.js";

export interface LearnOptions {
  /** The name of the file or the package. */
  readonly title: string;
  /** The export that makes the ring, where the user has said. */
  readonly maker?: string;
}

const MOST_UNKNOWN_METHODS = 12;
/** Code with none of these can reach nothing outside itself, so that any of its methods is safe to try. */
const REACHES_OUT = /require\("|\bimport\(|\bfetch\b|\bprocess\.|WebSocket|\beval\b/;

const anyMethod: Nominator = (members, _, call) => {
  const methods = members.filter(({ arity }) => arity !== undefined);
  return methods.length <= MOST_UNKNOWN_METHODS && !call.parameters.includes("callback") ? methods : [];
};

/** With no name to go by, more has to be seen before two methods are taken for a queue's. */
function keepsOrder(queue: FoundQueue): Promise<unknown> {
  return agreesWithModel({ ...queue, holds: undefined }, [
    putting(queue, 3),
    taking(queue, 2),
    putting(queue, 2),
    taking(queue, 1),
  ]);
}

/** The same queue through the first call like `found` that waits, where it has one beside one that does not. */
async function throughWaiting(queue: FoundQueue, found: Transfer): Promise<FoundQueue> {
  const others = transfersFor(queue, found.side, found.call).filter(({ member }) => member !== found.member);
  for (const other of others.map((transfer) => through(queue, transfer))) {
    if (!(await carries(other))) continue;
    if (
      found.side === "producer"
        ? (await overfill(other)).kept === "waited"
        : (await observe(other, [taking(other, 1)]))[0].outcome === "blocked"
    )
      return other;
  }
  return queue;
}

/** Set-ups that run other code than the first: the calls that wait, and a queue whose bound is optional without it. */
async function variantsOf(queue: FoundQueue, title: string): Promise<Record<string, SetupPlan>> {
  const variants: Record<string, SetupPlan> = {};
  const waiting = await throughWaiting(await throughWaiting(queue, queue.put), queue.take);
  if (waiting !== queue) variants.blocking = (await learnSetup(waiting, title)).plan;
  const [maker, bound] = queue.construction.create.split(`${NO_ITEMS}, `);
  const unbounded = { ...queue, construction: { ...queue.construction, create: `${maker})` } };
  if (bound !== undefined && (await overfill(queue)).kept !== "all" && (await overfill(unbounded)).kept === "all") {
    variants.unbounded = (await learnSetup(unbounded, title)).plan;
  }
  return variants;
}

/** A public field that follows the contents as a size does, but not exactly. Only its author knows if it is meant to. */
async function doubtfulFields({ queue, plan }: LearnedSetup): Promise<string[]> {
  if (plan.consumer.some(({ name }) => name === CALLS.available.name)) return [];
  const doubtful: string[] = [];
  for (const member of queue.members.consumer) {
    const isField = member.code === undefined && !member.isPrivate && isSizeName(member.name);
    if (isField && (await likePlainCall(queue, "consumer", CALLS.available, member, true))) doubtful.push(member.name);
  }
  return doubtful;
}

function withGuessIn(module: RingModule, setup: SetupPlan): SetupPlan {
  const { construction } = setup;
  return { ...setup, construction: construction && { ...construction, guess: guessIn(module, construction) } };
}

async function planFor(found: FoundQueue, title: string): Promise<AdapterPlan | undefined> {
  const queue = await learnElement(await withGuards(found));
  if (!queue) return undefined;
  const { module } = queue.runner;
  const [learned, others] = [await learnSetup(queue, title), await variantsOf(queue, title)];
  const { setups, aliases } = await learnOtherNames(learned, Object.values(others));
  const [main, ...renamed] = setups;
  const variants = { ...others, ...Object.fromEntries(renamed.map((setup, index) => [OTHER_NAMES[index], setup])) };
  const uncalled = await uncheckedIn(queue, [main, ...Object.values(variants)], aliases);
  return {
    imports: module.imports,
    main: withGuessIn(module, main),
    variants: Object.fromEntries(Object.entries(variants).map(([label, setup]) => [label, withGuessIn(module, setup)])),
    unchecked: [...uncalled, ...(await doubtfulFields({ ...learned, plan: main }))],
  };
}

function chosenMakers({ module }: TrialRunner, { title, maker }: LearnOptions): string[] {
  if (maker === undefined) return makersOf(module, title);
  const paths = [...module.functions.keys()];
  const chosen = paths.filter(
    (path) => path.split(".").includes(maker) || path === maker || (maker === "default" && path === module.main),
  );
  if (chosen.length > 0)
    return chosen.filter(
      (path) => path.endsWith(maker) || path === module.main || makersOf(module, title).includes(path),
    );
  throw new InputError(`${title} exports no function or class "${maker}".${didYouMean(maker, paths)}`);
}

async function search(
  runner: TrialRunner,
  options: LearnOptions,
  groups: OpenedConstruction[][],
): Promise<AdapterPlan | undefined> {
  const { module } = runner;
  const makers = chosenMakers(runner, options);
  const tryGroup = async (
    group: readonly OpenedConstruction[],
    nominator: Nominator,
    isLenient = false,
  ): Promise<AdapterPlan | undefined> => {
    const found = await findQueue(group, nominator, isLenient);
    return found && (nominator === nominees || (await keepsOrder(found))) ? planFor(found, options.title) : undefined;
  };
  for (const maker of [undefined, ...makers]) {
    const constructions = await (maker ? localConstructions(runner, maker) : sharedConstructions(runner, makers));
    groups.push(await openAll(runner, constructions));
    const plan = await tryGroup(groups.at(-1) as OpenedConstruction[], nominees);
    if (plan) return plan;
  }
  const delay = await learnDelay(groups.slice(1).flat());
  if (delay) {
    const [setup, line] = delay;
    return {
      imports: module.imports,
      main: withGuessIn(module, setup),
      variants: {},
      unchecked: await uncheckedIn(line, [setup]),
    };
  }
  for (const group of module.has(REACHES_OUT) ? [] : groups) {
    const plan = await tryGroup(group.slice(0, MOST_UNKNOWN_METHODS), anyMethod);
    if (plan) return plan;
  }
  for (const group of groups) {
    const plan = await tryGroup(group, nominees, true);
    if (plan) return plan;
  }
  return undefined;
}

/** Finds the ring among a module's exports, and learns how it behaves by trying it. */
export async function learn(runner: TrialRunner, options: LearnOptions): Promise<AdapterPlan> {
  const groups: OpenedConstruction[][] = [];
  // Most guesses throw, and a stack trace costs more than the guess.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return (await search(runner, options, groups)) ?? unfinishedPlan(runner.module.imports, groups.flat());
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    return unfinishedPlan(runner.module.imports, groups.flat(), "trying it took more than a minute");
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
