import { nodeTools } from "../../core/counters/inspector.js";
import { type CounterShift, findCounterShifts } from "../../core/counters/shift.js";
import { IS_NODE } from "../../core/processor-time.js";
import type { StressPlan } from "../../core/replay/stress.js";
import type { Subject } from "../../spec/subject.js";

/** The starts just short of a counter's limit that this ring is shown to reach. */
export async function shiftsFor(
  ring: Subject,
  { capacity, channels }: StressPlan,
  code: string,
): Promise<CounterShift[]> {
  // Other runtimes have no inspector, and there the ring's behaviour alone shows that a start can be reached.
  const tools = IS_NODE ? nodeTools(code) : undefined;
  try {
    return await findCounterShifts(ring, { capacity, channels }, tools);
  } finally {
    tools?.close();
  }
}
