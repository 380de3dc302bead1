// Accounts for all that a ring offers: what no line of its adapter calls goes into the trait `unchecked`.
import { type PublicMember, publicMembers } from "../../harness/load/public-members.js";
import type { Role } from "../../spec/call-spec.js";
import { ROLES } from "../../spec/offered.js";
import { USUAL_CAPACITY } from "./arguments.js";
import type { RingModule } from "./module.js";
import { hasMember, mentions, type SetupPlan, sideCode, writtenTraits } from "./plan.js";
import type { OpenedConstruction } from "./search.js";
import type { RingMember } from "./transfers.js";

const SIZE = { capacity: USUAL_CAPACITY, channels: 2, consumers: 1 };
const NATIVE = "[native code] }";
/** An expression that takes a member of another, such as `new Spsc(handle).producer()`. */
const OWNED = /^(.+)\.[\w$]+(?:\(\))?$/;
/** A function whose first parameter is named as a ring is. */
const TAKES_RING = /^(?:[^(=]*\(\s*)?(ring\w*|queue|fifo|deque|rb|cb|q)\d*\b/i;

/** The code of one side, in every set-up. The functions that copy and resize a ring use the consumer's members. */
function codeOf(setups: readonly SetupPlan[], side: Role): string {
  return setups.flatMap((setup) => [sideCode(setup, side), ...writtenTraits(setup).map(({ code }) => code)]).join("\n");
}

/**
 * Whether some set-up calls a member. One object may serve as both sides, so a call on the other side counts where it
 * runs the same code.
 */
export function isCalled(
  { members, construction }: OpenedConstruction,
  setups: readonly SetupPlan[],
  aliases: readonly RingMember[],
  side: Role,
  { name, code }: Pick<RingMember, "name" | "code">,
): boolean {
  // A bound function shows no code to compare.
  const isComparable = !code?.endsWith(NATIVE) || construction.producer === construction.consumer;
  return (isComparable ? ROLES : [side]).some((role) => {
    const twin = members[role].find((member) => member.name === name && member.code === code);
    return twin !== undefined && (aliases.includes(twin) || twin.isCalledIn(codeOf(setups, role)));
  });
}

/** A symbol that the module keeps to itself is a way to make a member private. */
function isPublic(module: RingModule, { key, name, isGetter }: PublicMember): boolean {
  if (typeof key === "symbol")
    return name.startsWith("[Symbol.") || Symbol.keyFor(key) !== undefined || module.exposes(key);
  return !module.privateMembers.has(`${name}(`) && (isGetter || !module.privateMembers.has(name));
}

/** The members of the two sides, and of the objects through which the adapter gets at them. */
function offeredBy({ runner, construction }: OpenedConstruction): Promise<[Role, PublicMember][]> {
  const { module } = runner;
  const owners = (code: string): string[] => [code, ...(OWNED.exec(code)?.slice(1) ?? [])];
  const places = [
    ...ROLES.flatMap((side) => owners(construction[side]).map((code): [Role, string] => [side, code])),
    ...owners(construction.create).map((code): [Role, string] => ["consumer", code]),
  ];
  return runner.collect(places, ([side, code]) => {
    const made = module.evaluate(construction.create, SIZE);
    const handle = construction.isShared ? structuredClone(made) : made;
    const object = Object(module.evaluate(code, { ...SIZE, handle, index: 0 }));
    // What a class or a namespace has beside its maker is no part of one ring.
    if (typeof object === "function" || module.exposes(object)) return [];
    return publicMembers(object).flatMap((member): [Role, PublicMember][] =>
      isPublic(module, member) ? [[side, member]] : [],
    );
  });
}

/** The names of the ring's methods, getters and iterators, and of the functions over it, that no set-up calls. */
export async function uncheckedIn(
  opened: OpenedConstruction,
  setups: readonly SetupPlan[],
  aliases: readonly RingMember[] = [],
): Promise<string[]> {
  const { construction, members } = opened;
  const making = [construction.create, construction.producer, construction.consumer].join("\n");
  const isLeft = (side: Role, member: Pick<RingMember, "name" | "code">): boolean =>
    !isCalled(opened, setups, aliases, side, member);
  const own = (await offeredBy(opened)).filter(
    ([side, member]) => isLeft(side, member) && !hasMember(making, member.name),
  );
  const functions = members.consumer.filter(({ isFunction, code }) => isFunction && !code?.endsWith(NATIVE));
  const isInCStyle = functions.some((member) => !isLeft("consumer", member));
  const overRing = functions.filter(
    (member) =>
      isLeft("consumer", member) &&
      !mentions(making, member.name) &&
      (isInCStyle || TAKES_RING.test(member.code ?? "")),
  );
  return [...new Set([...own.map(([, { name }]) => name), ...overRing.map(({ name }) => name)])];
}
