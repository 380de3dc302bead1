// The ways in which a method may move data.
import { publicMembers } from "../../harness/load/public-members.js";
import type { Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import type { Shape } from "../../spec/chunks.js";
import { layoutOf } from "../../spec/layouts.js";
import { isMovable } from "../../spec/offered.js";
import { isClass, type RingModule } from "./module.js";
import { memberOf, membersOf } from "./names.js";
import { arrow, hasMember, mentions, withGuess } from "./plan.js";
import type { CallGuess, TrialStep } from "./trial.js";

/** A method or a property of a side's object, or an exported function that takes the object first. */
export interface RingMember {
  readonly name: string;
  /** How many arguments it declares. None for a property. */
  readonly arity: number | undefined;
  readonly isPrivate?: boolean;
  /** The source of a method, a getter or a function. None for a field. */
  readonly code?: string;
  /** A method's function, which other names may share. */
  readonly method?: unknown;
  /** It is an exported function. */
  readonly isFunction?: boolean;
  express(...values: string[]): string;
  isCalledIn(code: string): boolean;
}

/** A member that says whether a side may make its call now. */
export interface Guard {
  readonly name: string;
  /** It cannot be asked about more than one frame. */
  readonly isForOne?: boolean;
  /** An expression for whether `count` frames may be moved. */
  test(count: string): string;
}

/** One way to move data, before anything is known of what its result means. */
export interface Transfer {
  readonly side: Role;
  readonly call: Call;
  readonly member: string;
  /** The member's source. */
  readonly memberCode?: string;
  /** The call of the member. */
  readonly expression: string;
  /** How many arguments that passes, and whether a count comes before the array. */
  readonly passed: number;
  readonly isCountFirst?: boolean;
  /** What picks the element out of the result, such as `?.value`. */
  readonly unwrap?: string;
  /** It gives its data in an array of its own. */
  readonly givesArray?: boolean;
  /** It copies one message into `target`, and gives its length. */
  readonly fillsTarget?: boolean;
  /** It keeps the array that it is given, so its expression has `copy` in place of `view`. */
  readonly copied?: { readonly view: string; readonly copy: string };
  readonly isAwaited?: boolean;
  /** It is a call for many that spoils more than one frame, so trials move their data through it one at a time. */
  readonly isOneByOne?: boolean;
  readonly guess?: string;
}

export function ringMembers(module: RingModule, object: unknown): RingMember[] {
  const sources = new Map(publicMembers(Object(object)).map(({ name, code }) => [name, code]));
  const own = membersOf(object).flatMap((name): RingMember[] => {
    const value = memberOf(object, name);
    const member = {
      name,
      code: sources.get(name),
      isCalledIn: (code: string) => hasMember(code, name, "ring") || code.includes(`ring["${name}"]`),
    };
    if (typeof value === "function") {
      const express = (...values: string[]): string => `ring.${name}(${values.join(", ")})`;
      return module.privateMembers.has(`${name}(`) ? [] : [{ ...member, arity: value.length, method: value, express }];
    }
    // TypeScript lets a private field be read in brackets.
    const isPrivate = module.privateMembers.has(name) || (sources.has(name) && module.privateMembers.has(`${name}(`));
    return [
      {
        ...member,
        code: isPrivate ? undefined : member.code,
        arity: undefined,
        isPrivate,
        express: () => (isPrivate ? `ring["${name}"]` : `ring.${name}`),
      },
    ];
  });
  const functions = [...module.functions].filter(
    ([name, value]) => value.length > 0 && !isClass(value) && !own.some((member) => member.name === name),
  );
  return [
    ...own,
    ...functions.map(
      ([name, method]): RingMember => ({
        name,
        arity: method.length - 1,
        code: String(method),
        method,
        isFunction: true,
        isCalledIn: (code) => mentions(code, name),
        express: (...values) => `${name}(${["ring", ...values].join(", ")})`,
      }),
    ),
  ];
}

/** The parameters of a call in the adapter. */
export function parametersOf(call: Call): string[] {
  const chunk = call.effect === "put" ? "source" : "target";
  if (call.carrier === "array" && call.isBasic) return [chunk];
  return call.parameters.map((name) => (name === "chunk" ? chunk : name));
}

/** An expression for the number of frames in a chunk. */
export function lengthOf(shape: Shape, chunk: string): string {
  const { isList, hasChannels } = layoutOf(shape);
  return isList ? `${chunk}[0].length` : hasChannels ? `${chunk}.length / channels` : `${chunk}.length`;
}

/** An expression for the first `count` frames of a chunk. */
export function startOf(shape: Shape, chunk: string): string {
  const { isList, hasChannels } = layoutOf(shape);
  if (isList) return `Array.from(${chunk}, (_, channel) => ${chunk}[channel].subarray(0, count))`;
  return `${chunk}.subarray(0, ${hasChannels ? "count * channels" : "count"})`;
}

/** An expression for what a transfer gives. */
export function resultOf({ expression, isAwaited, unwrap = "" }: Transfer): string {
  return isAwaited ? `(await ${expression})${unwrap}` : expression + unwrap;
}

/** The same as a statement. */
export function statementOf({ expression, isAwaited }: Transfer): string {
  return `${isAwaited ? "await " : ""}${expression};`;
}

/** Lines that copy the array that a transfer gives into `target`, and return its length. */
export function copyingLines(shape: Shape, transfer: Transfer): string[] {
  const got = `const got = ${resultOf(transfer)} || [];`;
  if (layoutOf(shape).isList) {
    return [
      got,
      "for (const [channel, plane] of got.entries()) target[channel].set(plane);",
      "return got[0]?.length ?? 0;",
    ];
  }
  return [
    got,
    shape.element === "any" ? "Object.assign(target, got);" : "target.set(got);",
    `return ${lengthOf(shape, "got")};`,
  ];
}

/** Lines that give the message that a transfer copies into a target. */
export function messageLines(transfer: Transfer): string[] {
  return [
    "const target = new Uint8Array(capacity);",
    `const length = ${resultOf(transfer)};`,
    'return typeof length === "number" && length >= 0 ? target.slice(0, length) : undefined;',
  ];
}

/** A transfer as a call that gives whatever the ring gave. */
export function plainGuess(shape: Shape, transfer: Transfer): CallGuess {
  const { side, call, givesArray, unwrap, expression } = transfer;
  const lines = givesArray ? copyingLines(shape, transfer) : transfer.fillsTarget && messageLines(transfer);
  const body = lines || (unwrap ? resultOf(transfer) : expression);
  return { side, call, code: arrow(parametersOf(call).join(", "), body) };
}

export function stepOf(shape: Shape, transfer: Transfer, count: number, oneByOne = false): TrialStep {
  return { ...plainGuess(shape, transfer), count, oneByOne: oneByOne || transfer.isOneByOne };
}

/** What the code of a call has in it if it looks for room or data itself. Such a call is left to do so. */
const REFUSAL = /\bthrow\b|\breturn ?(void 0|null|false|-1|0|NaN)?;|[?:] (void 0|null|false)\b|Math\.min|\bbreak\b/;

/** A transfer that is made only when the guard allows it. It comes back as it is if it has no need of one. */
export function behindGuard(shape: Shape, transfer: Transfer, guard: Guard | undefined): Transfer {
  const { call, expression, memberCode = "", givesArray } = transfer;
  const isOne = call.carrier === "value" && !call.parameters.includes("index");
  const isMany = call.carrier === "array" && call.isBasic && !guard?.isForOne;
  if (!guard || !(isOne || isMany) || REFUSAL.test(memberCode) || memberCode.includes(guard.name)) return transfer;
  const count = isOne ? "1" : lengthOf(shape, parametersOf(call)[0]);
  const givesData = givesArray || (isOne && call.effect !== "put");
  const [yes, no] = isOne ? ["true", "false"] : [count, "0"];
  const branches = givesData ? `${expression} : undefined` : `(${expression}, ${yes}) : ${no}`;
  const guess = `it does not look for ${call.effect === "put" ? "room" : "data"}, and asking ${guard.name} first is meant to be the caller's job`;
  return withGuess({ ...transfer, expression: `(${guard.test(count)} ? ${branches})` }, guess);
}

type Form = Pick<Transfer, "unwrap" | "givesArray" | "fillsTarget" | "copied" | "isCountFirst"> & {
  readonly values: readonly string[];
};

/** An array as the method may want it. */
function arraysFor(module: RingModule, shape: Shape, name: string): Form[] {
  const mayWantBuffer = shape.element === "uint8" && !layoutOf(shape).isList && module.has(/\bBuffer\b|\.copy\(/);
  const ways = [[name, `${name}.slice()`]];
  if (mayWantBuffer)
    ways.push([`Buffer.from(${name}.buffer, ${name}.byteOffset, ${name}.length)`, `Buffer.from(${name})`]);
  const mayBeKept = name === "source" && !layoutOf(shape).hasChannels;
  return [
    ...ways.map(([view]) => ({ values: [view] })),
    ...(mayBeKept ? ways.map(([view, copy]) => ({ values: [copy], copied: { view, copy } })) : []),
  ];
}

function formsOf(module: RingModule, shape: Shape, call: Call, arity: number): Form[] {
  const layout = layoutOf(shape);
  const values = parametersOf(call);
  if (call.carrier === "value") {
    if (call.effect === "put") return layout.hasLengths ? arraysFor(module, shape, "value") : [{ values }];
    const copied =
      layout.hasLengths && call.effect === "take" && arity > 0 ? [{ values: ["target"], fillsTarget: true }] : [];
    return [...[undefined, "?.value", "?.[0]", "?.[1]"].map((unwrap) => ({ values, unwrap })), ...copied];
  }
  if (call.carrier !== "array" || !call.isBasic) return [{ values }];
  const lengths = [...new Set([lengthOf(shape, values[0]), ...(layout.isList ? [] : [`${values[0]}.length`])])];
  const passed = arraysFor(module, shape, values[0]).flatMap(({ values: [array], copied }) => {
    const counted = lengths.flatMap((count) => [
      [array, count],
      [array, "0", count],
      [array, count, "0"],
      [count, array],
    ]);
    const spread = layout.isList && arity === shape.channels ? [[`${array}[0]`, `${array}[1]`]] : [];
    return [[array], ...counted, ...spread]
      .filter(({ length }) => length <= Math.max(1, arity))
      .map((list) => ({ values: list, copied, isCountFirst: list[0] !== array && !spread.includes(list) }));
  });
  return [...passed, ...(call.effect === "put" ? [] : lengths.map((count) => ({ values: [count], givesArray: true })))];
}

/** Every way in which a member may be this call. */
export function transfersThrough(
  module: RingModule,
  shape: Shape,
  side: Role,
  call: Call,
  member: RingMember,
): Transfer[] {
  const isProperty = member.arity === undefined;
  if (!isMovable(call) || (isProperty && (call.effect !== "look" || call.parameters.length > 0))) return [];
  const transfers = formsOf(module, shape, call, member.arity ?? 0).map(
    ({ values, ...rest }): Transfer => ({
      side,
      call,
      member: member.name,
      memberCode: member.code,
      expression: member.express(...values),
      passed: values.length,
      ...rest,
    }),
  );
  if (!module.has(/async|promise/i)) return transfers;
  const awaited = transfers
    .filter(({ unwrap, givesArray }) => unwrap || givesArray)
    .map((each) => ({ ...each, isAwaited: true }));
  const guess = "its promise is meant to settle only when the element is taken, so it is not awaited";
  const detached =
    call.effect === "put" && call.carrier === "value"
      ? [{ ...transfers[0], expression: `void ${transfers[0].expression}`, guess }]
      : [];
  return [...transfers, ...awaited, ...detached];
}
