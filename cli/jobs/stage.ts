import { Deadline } from "../../core/deadline.js";
import { announcerFor } from "../../harness/announcements.js";
import { builtFile } from "../../harness/built.js";
import { loadSubject } from "../../harness/load/load.js";
import { Locator } from "../../harness/load/locate.js";
import { namingUnseen } from "../../harness/native/unseen.js";
import type { SandboxJob } from "../../harness/sandbox/job.js";
import type { Finding, RingSource, Stage, StageContext, StageOptions } from "../../spec/stage.js";

export interface StageOrder {
  /** The compiled module that exports `stage`. */
  readonly module: string;
  readonly source: RingSource;
  readonly options: StageOptions;
  /** The file for what the stage announces. */
  readonly announcements?: string;
}

/** Runs one stage on one set-up of a ring, and sends each finding as it is made. */
export const job: SandboxJob<StageOrder, Finding, string> = async (
  { module, source, options, announcements },
  port,
) => {
  const { stage } = (await import(builtFile(module).href)) as { stage: Stage };
  const locator = new Locator(source);
  const write = announcements === undefined ? undefined : announcerFor(announcements);
  let repeat = 1;
  const context: StageContext = {
    ...options,
    source,
    ring: await loadSubject(source),
    report: port.send,
    progress: port.progress,
    announce: (run, trace) => write?.(options.replay ? { run, trace: trace?.(), repeat } : { run }),
    locate: (error) => locator.locate(error),
  };
  const deadline = new Deadline(options);
  for (; repeat < (options.repeats ?? 1) && !deadline.hasPassed; repeat++) {
    port.progress(`playing the run again, time ${repeat}`);
    await stage({ ...context, report: () => {} });
  }
  return namingUnseen(stage)(context);
};
