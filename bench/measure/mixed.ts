import type { Role } from "../../spec/call-spec.js";
import { ALL_CALLS } from "../../spec/calls.js";
import { ARRAY_TYPES, type ElementType, type NumericElement } from "../../spec/elements.js";
import type { Setup } from "../drive/setup.js";
import { openSides, type Sides } from "../drive/sides.js";

/** V8 gives up specialising a place in the code that has seen more than four kinds of array. */
const MIX: readonly NumericElement[] = ["float32", "int16", "uint8", "float64", "int32"];

/** The producer's and the consumer's call that moves an array. */
export const BULK_CALLS = ALL_CALLS.filter(({ isBasic, carrier }) => isBasic && carrier === "array");

/** Rings that are never collected, as they would not be in a program that uses them. */
const alive: Sides[] = [];

export function otherElements(elements: readonly ElementType[], own: NumericElement): NumericElement[] {
  return MIX.filter((element) => element !== own && elements.includes(element));
}

/** Runs rings of other element types in this thread. It keeps clear of the driver, which must stay as fast as ever. */
export function useOtherElements(setup: Setup, elements: readonly ElementType[]): void {
  for (const element of otherElements(elements, setup.workload.element)) {
    const sides = openSides({ ...setup, request: { ...setup.request, element } });
    const chunks = [1, 16, 128, 441].map((length) => new ARRAY_TYPES[element](length));
    for (let call = 0; call < 400; call++) {
      for (const { name, side } of BULK_CALLS)
        Reflect.get(sides[side as Role], name).call(sides[side as Role], chunks[call % chunks.length]);
    }
    alive.push(sides);
  }
}
