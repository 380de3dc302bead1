import type { Finding, Stage } from "../../spec/stage.js";
import { runtimeBindings } from "./bindings.js";

const CLAUSE = "memory.in-bounds";

/**
 * Makes a stage that runs in one thread incomplete if a native ring's calls ran code that cannot be seen. The explorer
 * names such code too, but it runs neither long calls nor a ring that stays in one thread.
 */
export function namingUnseen(stage: Stage): Stage {
  return async (context) => {
    const { native, stage: name } = context.source;
    if (!native || context.replay || (name !== "properties" && name !== "overflow")) return stage(context);
    let isReported = false;
    const report = (finding: Finding): void => {
      isReported ||= finding.clause === CLAUSE;
      context.report(finding);
    };
    const summary = await stage({ ...context, report });
    const unseen = runtimeBindings(native).takeUnseen();
    if (unseen && !isReported)
      report({ clause: CLAUSE, status: "incomplete", message: `Not every access was checked: the ring ${unseen}.` });
    return summary;
  };
}
