// The members that have a call's name and are not yet in the adapter: second names for one call, and calls that are broken.
// An adapter has one function for each call, so a second one goes into a variant.
import type { Role } from "../../spec/call-spec.js";
import { CALLS, type Call, type CallName } from "../../spec/calls.js";
import { isMovable, isSingle, ROLES } from "../../spec/offered.js";
import { behaves, behavesAtFirst } from "./agreement.js";
import type { MeasuredQueue } from "./amounts.js";
import { keepsElement } from "./element.js";
import { isLikeTransfer, likePlainCall } from "./likeness.js";
import { agreeWhenFull, callsToTry, entryOfTransfer, learnCall, usableTransfers } from "./optional-calls.js";
import { type AdapterEntry, arrow, type SetupPlan, withGuess } from "./plan.js";
import { learnPut } from "./puts.js";
import { through } from "./queue.js";
import { learnRanges } from "./ranges.js";
import { type LearnedSetup, whenFullEntry, whenShortEntry } from "./setup.js";
import { learnRead, learnSingleTake } from "./takes.js";
import { parametersOf, plainGuess, type RingMember, type Transfer } from "./transfers.js";
import { isCalled } from "./unchecked.js";

/** One more call for a set-up, with the trait that says what it does when the ring is full or short. */
interface Addition {
  readonly entry: AdapterEntry;
  readonly trait?: AdapterEntry;
}

/** One member, as one call. */
interface Attempt {
  readonly side: Role;
  readonly call: Call;
  readonly member: RingMember;
  /** It is known not to behave as any call. */
  readonly isBroken: boolean;
}

export interface OtherNames {
  /** The first set-up with the calls that it lacked, and then a variant for each further name. */
  readonly setups: readonly SetupPlan[];
  /** The members that run the same code as one that the first set-up calls. */
  readonly aliases: readonly RingMember[];
}

/** The labels of the variants. Each costs a whole check, so names beyond these are listed as unchecked. */
export const OTHER_NAMES: readonly string[] = ["secondNames", "thirdNames"];
const FORWARDING = /^[^(]*\(([^()=]*)\)\s*\{\s*return this\.([\w$]+)(?:\(\1\))?;\s*\}$/;

const only = (queue: MeasuredQueue, member: RingMember): MeasuredQueue => ({
  ...queue,
  members: { producer: [member], consumer: [member] },
});

const entryFor = (setup: SetupPlan, { side, call }: Pick<Attempt, "side" | "call">): AdapterEntry | undefined =>
  setup[side].find(({ name }) => name === call.name);

async function transferOf(
  queue: MeasuredQueue,
  { side, call, member, isBroken }: Attempt,
): Promise<Transfer | undefined> {
  for (const transfer of usableTransfers(only(queue, member), side, call)) {
    // A parameter that is left out, as in `insert(value, place)`, may give the member another meaning.
    if (transfer.passed < (member.arity ?? 0)) continue;
    const guess = plainGuess(queue.shape, transfer);
    if (await behaves(queue, guess)) {
      // `writeByte` is no second name of `write`.
      const isNarrower = call.isBasic && !(await keepsElement(through(queue, transfer)));
      return isBroken || isNarrower ? undefined : transfer;
    }
    const heedsArguments = transfer.passed === (member.arity ?? 0) || call.effect === "put";
    if (!isBroken || !heedsArguments || transfer.copied || transfer.isCountFirst) continue;
    if ((await behavesAtFirst(queue, guess)) || (await isLikeTransfer(queue, transfer))) return transfer;
  }
  return undefined;
}

/** A basic call, if it can stand beside the others. Of those that move one and those that move many, the latter set the trait. */
async function basicAddition(learned: LearnedSetup, transfer: Transfer): Promise<Addition | undefined> {
  const { queue, whenFull, whenShort } = learned;
  const { call } = transfer;
  if (call.effect === "put") {
    const put = await learnPut(queue, transfer);
    if (!agreeWhenFull(put.whenFull, whenFull)) return undefined;
    const setsTrait = !isSingle(call) && put.whenFull !== whenFull;
    return { entry: put.entry, trait: setsTrait ? whenFullEntry(queue, put.whenFull) : undefined };
  }
  const take = await (isSingle(call) ? learnSingleTake : learnRead)(queue, transfer);
  if (take.ambiguous || (take.whenShort === "block") !== (whenShort === "block")) return undefined;
  const rule = isSingle(call) ? whenShort : take.whenShort;
  return { entry: take.entry, trait: rule && rule !== whenShort ? whenShortEntry(rule) : undefined };
}

async function additionFor(learned: LearnedSetup, attempt: Attempt): Promise<Addition | undefined> {
  const { queue, whenFull, plan } = learned;
  const { side, call, member, isBroken } = attempt;
  if (!isMovable(call)) {
    if (call.effect === "close" || call.effect === "closed") return undefined;
    if (!isBroken)
      return { entry: (await learnCall(only(queue, member), side, call, whenFull)) ?? { name: call.name } };
    const body = await likePlainCall(queue, side, call, member, !entryFor(plan, attempt));
    return { entry: { name: call.name, code: body && arrow(parametersOf(call).join(", "), body) } };
  }
  const transfer = await transferOf(queue, attempt);
  if (!transfer) return undefined;
  if (!call.isBasic) return { entry: (await entryOfTransfer(queue, transfer, whenFull)) ?? { name: call.name } };
  const addition = await basicAddition(learned, transfer);
  if (!addition || !call.parameters.includes("offset") || !plan.traits.some(({ name }) => name === "ranges"))
    return addition;
  const ranged = (await learnRanges(queue, [addition.entry])).get(addition.entry);
  return ranged && { ...addition, entry: ranged };
}

const targetOf = ({ code = "" }: RingMember): string | undefined => FORWARDING.exec(code)?.[2];

/** Whether a member is the very function that an entry calls, or one of the two does nothing but call the other. */
function isAliasIn({ code = "" }: AdapterEntry, member: RingMember, members: readonly RingMember[]): boolean {
  const isSame = (other: RingMember): boolean =>
    other.name === targetOf(member) ||
    member.name === targetOf(other) ||
    (!!member.method && other.method === member.method);
  return members.some((other) => isSame(other) && other.isCalledIn(code));
}

function replacing(entries: readonly AdapterEntry[], entry: AdapterEntry): AdapterEntry[] {
  const place = entries.findIndex(({ name }) => name === entry.name);
  return place < 0 ? [...entries, entry] : entries.with(place, entry);
}

/** Puts a call into the first set-up that has no other of that name, or none but the first set-up's. Says whether it could. */
function place(setups: SetupPlan[], attempt: Attempt, { entry, trait }: Addition): boolean {
  const { side } = attempt;
  const first = entryFor(setups[0], attempt);
  const free = setups.findIndex((setup, index) =>
    index === 0 ? !first : [undefined, first].includes(entryFor(setup, attempt)),
  );
  const index = free < 0 ? setups.length : free;
  const setup = setups[index] ?? setups[0];
  const followsTrait = ({ name }: AdapterEntry): boolean => {
    const other = CALLS[name as CallName];
    return name !== entry.name && other.effect === attempt.call.effect && !isSingle(other);
  };
  if (index > OTHER_NAMES.length || (trait && setup[side].some(followsTrait))) return false;
  const traits = trait ? replacing(setup.traits, trait) : setup.traits;
  setups[index] = { ...setup, traits, [side]: replacing(setup[side], entry) };
  return true;
}

/** @param variants The other set-ups so far, whose members need no further place. */
export async function learnOtherNames(learned: LearnedSetup, variants: readonly SetupPlan[]): Promise<OtherNames> {
  const { queue } = learned;
  const setups = [learned.plan];
  const aliases: RingMember[] = [];
  const keep = async (attempt: Attempt): Promise<boolean> => {
    const { side, call, member, isBroken } = attempt;
    const addition = await additionFor(learned, attempt);
    if (addition?.entry.code === undefined) return false;
    const first = entryFor(setups[0], attempt);
    if (!isBroken && first && isAliasIn(first, member, queue.members[side])) return aliases.push(member) > 0;
    const guess = `${member.name} is meant to be the contract's ${call.name}. When it was tried it was not, which may be a bug`;
    return place(setups, attempt, isBroken ? { ...addition, entry: withGuess(addition.entry, guess) } : addition);
  };
  for (const isBroken of [false, true]) {
    for (const side of ROLES) {
      for (const member of queue.members[side].filter(({ code }) => code !== undefined)) {
        if (isCalled(queue, [...setups, ...variants], aliases, side, member)) continue;
        // Beside a `shift`, a `pop` is likelier to be the call that is still missing than a second name.
        const isTaken = (call: Call): number => Number(entryFor(setups[0], { side, call }) !== undefined);
        for (const call of callsToTry(queue, side).sort((a, b) => isTaken(a) - isTaken(b)))
          if (await keep({ side, call, member, isBroken })) break;
      }
    }
  }
  return { setups, aliases };
}
