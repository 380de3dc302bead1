// What can still be written down for a ring that no data got through.
import type { Role } from "../../spec/call-spec.js";
import type { Shape } from "../../spec/chunks.js";
import { ROLES } from "../../spec/offered.js";
import { listed } from "../../spec/phrases.js";
import { type AdapterEntry, type AdapterPlan, arrow, type ImportedName, mentions } from "./plan.js";
import { nominees } from "./queue.js";
import { basicCalls, type OpenedConstruction } from "./search.js";
import { parametersOf } from "./transfers.js";

const STREAM: Shape = { element: "any", layout: "stream", channels: 1 };
const GIVES = {
  producer: { boolean: "true if it was taken", count: "how many were taken" },
  consumer: { value: "the oldest, or undefined", count: "how many were given" },
} as Record<Role, Record<string, string>>;

const TRAITS: readonly AdapterEntry[] = [
  { name: "element", missing: '"float32", "int16", "uint8" and so on, or "any" for arbitrary values' },
  {
    name: "layout",
    code: '"stream"',
    guess: 'a guess: "interleaved" or "planar" if it has channels, "messages" for whole Uint8Arrays',
  },
  { name: "whenFull", missing: '"partial" (take what fits), "reject", "overwrite", "block" or "grow"' },
];

const usualCalls = (side: Role) => basicCalls(side, STREAM).filter((call) => !call.parameters.includes("callback"));

function nomineeOf(opened: OpenedConstruction | undefined, side: Role) {
  return opened && nominees(opened.members[side], side, usualCalls(side)[0]).find(({ arity }) => arity !== undefined);
}

function sideEntries(opened: OpenedConstruction | undefined, side: Role): AdapterEntry[] {
  const ways = usualCalls(side).map((call) => {
    const parameters = parametersOf(call);
    const expression = nomineeOf(opened, side)?.express(...parameters) ?? `ring.${call.name}(${parameters})`;
    return { call, code: arrow(parameters.join(", "), expression) };
  });
  const lines = ways.map(({ call, code }) => `${call.name}: ${code}, // ${GIVES[side][call.gives]}`);
  return [{ name: ways[0].call.name, missing: ["one or both of these", ...lines].join("\n") }];
}

function obstacleOf(opened: OpenedConstruction | undefined): string {
  if (!opened) return "nothing that it exports made an object under the usual arguments";
  const [put, take] = ROLES.map((side) => nomineeOf(opened, side)?.name);
  const { create } = opened.construction;
  if (put && take)
    return `what went into ${create} by ${put} did not come out in order by ${take}, nor by any other method`;
  const lacking = [...(put ? [] : ["adds an element"]), ...(take ? [] : ["takes the oldest out"])];
  return `${create} has no method that ${listed(lacking)}, under any usual name`;
}

/** @param opened The constructions that gave an object. The one with the likeliest methods is written down. */
export function unfinishedPlan(
  imports: readonly ImportedName[],
  opened: readonly OpenedConstruction[],
  obstacle?: string,
): AdapterPlan {
  const score = (each: OpenedConstruction): number =>
    2 * ROLES.filter((side) => nomineeOf(each, side)).length +
    Number(mentions(each.construction.create, "capacity")) -
    Number(each.construction.isShared) / 2;
  const [best] = opened.toSorted((a, b) => score(b) - score(a)) as (OpenedConstruction | undefined)[];
  const threads = best?.construction.isShared ? "spsc" : "none";
  const guess = 'a guess: "none" for one thread; "spsc", "mpsc", "mpmc" or "broadcast" if the handle crosses threads';
  const called = ROLES.map((side) => nomineeOf(best, side)?.name);
  const methods = ROLES.flatMap((side) => best?.members[side] ?? []).filter(
    ({ name, code, isFunction }) => code !== undefined && !isFunction && !called.includes(name),
  );
  return {
    imports,
    main: {
      construction: best && { ...best.construction, guess: "a guess: this made an object, but no data got through it" },
      traits: [{ name: "threads", code: `"${threads}"`, guess }, ...TRAITS],
      producer: sideEntries(best, "producer"),
      consumer: sideEntries(best, "consumer"),
    },
    variants: {},
    unchecked: [...new Set(methods.map(({ name }) => name))],
    obstacle: obstacle ?? obstacleOf(best),
  };
}
