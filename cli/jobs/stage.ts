import { builtFile } from "../../harness/built.js";
import { loadSubject } from "../../harness/load/load.js";
import { Locator } from "../../harness/load/locate.js";
import type { SandboxJob } from "../../harness/sandbox/job.js";
import type { Finding, RingSource, Stage, StageOptions } from "../../spec/stage.js";

export interface StageOrder {
  /** The compiled module that exports `stage`. */
  readonly module: string;
  readonly source: RingSource;
  readonly options: StageOptions;
}

/** Runs one stage on one set-up of a ring, and sends each finding as it is made. */
export const job: SandboxJob<StageOrder, Finding, string> = async ({ module, source, options }, port) => {
  const { stage } = (await import(builtFile(module).href)) as { stage: Stage };
  const locator = new Locator(source);
  return stage({
    ...options,
    source,
    ring: await loadSubject(source),
    report: port.send,
    progress: port.progress,
    announce: () => {},
    locate: (error) => locator.locate(error),
  });
};
