// Whether the calls for many also take an offset and a count.
import { CALLS, type Call, type CallName } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { sideOf } from "../../spec/op.js";
import { agreesWithModel, type SizedQueue } from "./agreement.js";
import { type AdapterEntry, arrow } from "./plan.js";
import { putting } from "./queue.js";

const ORDERS = ["offset, count", "count, offset", "offset, offset + count"];
/** A call that passes its array on and gives the ring's own result, so that a range changes nothing else in it. */
const DIRECT = /^\((source|target)\) => (ring\.\w+)\(\1(?:, 0)?(?:, \1\.length)?(?:, 0)?\)$/;

/** The call, made on the middle of a longer array. It throws if anything round that is touched. */
function inTheMiddle(chunk: string, code: string): string {
  return arrow(chunk, [
    `const whole = new ${chunk}.constructor(${chunk}.length + 5);`,
    `whole.set(${chunk}, 3);`,
    `const moved = (${code})(whole, 3, ${chunk}.length);`,
    `${chunk}.set(whole.subarray(3, -2));`,
    `if (moved !== ${chunk}.length || whole.subarray(0, 3).some(Boolean) || whole.subarray(-2).some(Boolean)) throw moved;`,
  ]);
}

async function withRange(queue: SizedQueue, call: Call, entry: AdapterEntry): Promise<AdapterEntry | undefined> {
  const [, chunk, method] = DIRECT.exec(entry.code ?? "") ?? [];
  for (const order of method ? ORDERS : []) {
    // The ring may need both numbers, where the contract lets the caller leave them out.
    const code = arrow(`${chunk}, offset = 0, count = ${chunk}.length - offset`, `${method}(${chunk}, ${order})`);
    const step = { side: sideOf({ op: call.name }), call, code: inTheMiddle(chunk, code), count: 2 };
    if (await agreesWithModel(queue, [putting(queue, 5), step])) return { ...entry, code };
  }
  return undefined;
}

/** The entries that take a range, in place of those that do not. The trait speaks for all of them, so it is all or none. */
export async function learnRanges(
  queue: SizedQueue,
  entries: readonly AdapterEntry[],
): Promise<Map<AdapterEntry, AdapterEntry>> {
  const ranged = new Map<AdapterEntry, AdapterEntry>();
  if (layoutOf(queue.shape).hasChannels) return ranged;
  for (const entry of entries) {
    const call = CALLS[entry.name as CallName];
    if (!call.parameters.includes("offset")) continue;
    const found = await withRange(queue, call, entry);
    if (!found) return new Map();
    ranged.set(entry, found);
  }
  return ranged;
}
