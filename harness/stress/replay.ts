import type { StressPlan } from "../../core/replay/stress.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { StageContext } from "../../spec/stage.js";
import { describePlan } from "./plan.js";
import { Overdue, type StressSession } from "./session.js";

const SLICE_MS = 100;

/** Follows one plan again and again, until it fails or the budget is spent. */
export async function replay(
  context: StageContext,
  clause: ClauseId,
  plan: StressPlan,
  session: StressSession,
): Promise<void> {
  const budget = context.seconds * 1000;
  try {
    // A long-lived ring may be what it takes, so each attempt is given longer than the last.
    for (let attempt = 0; session.elapsed < budget; attempt++) {
      const slice = Math.min(SLICE_MS * (attempt + 1), budget - session.elapsed);
      const finding = await session.run({ ...plan, seed: plan.seed + attempt * 1000 }, slice);
      if (finding) return context.report({ ...finding, figures: session.totals.figures() });
    }
  } catch (thrown) {
    if (!(thrown instanceof Overdue)) throw thrown;
  }
  context.report({
    clause,
    status: "incomplete",
    message:
      `The failure did not recur in ${context.seconds} s (${describePlan(context.ring, plan)}; ${session.totals.moved()}). ` +
      "Stress is not deterministic, so that does not show it to be mended: give it more --seconds, or run the interleave stage.",
    figures: session.totals.figures(),
  });
}
