import { setTimeout as sleep } from "node:timers/promises";
import { misfit, readRecord } from "../../core/replay/fields.js";
import { RECORD_SHAPES } from "../../core/replay/records.js";
import { MAX_AUDIO_CHANNELS, type WorkletRun } from "../../core/replay/worklet.js";
import { type ClauseId, clausesFor } from "../../spec/clauses.js";
import { InputError } from "../../spec/errors.js";
import type { Finding, RingSource, Stage, StageContext } from "../../spec/stage.js";
import { Locator } from "../load/locate.js";
import { bundleForBrowser, nodeFeatureIn } from "./bundle.js";
import { describeRun, duration, explain } from "./explain.js";
import { DIRECTIONS, jobFor, obstacleTo, planRuns } from "./plan.js";
import { BrowserSession } from "./session.js";
import { WorkletResults } from "./results.js";

const HEARTBEAT_MILLISECONDS = 250;

/** The runs of one stage in one browser, until they are done, one fails or the budget is spent. */
class RunSeries {
  readonly results: WorkletResults;
  readonly failed = new Set<ClauseId>();
  /** Why not every run was made, if it comes to that. */
  cutShort = "A waived failure ended some runs.";
  couldNotRun = false;
  browserName = "";
  #doing = "starting the browser";

  constructor(
    private readonly context: StageContext,
    private readonly bundle: RingSource,
    private readonly runs: readonly WorkletRun[],
  ) {
    this.results = new WorkletResults(runs);
  }

  async carryOut(): Promise<void> {
    const heartbeat = setInterval(() => this.context.progress(this.#doing), HEARTBEAT_MILLISECONDS);
    const budget = new AbortController();
    let session: BrowserSession | undefined;
    try {
      session = await BrowserSession.open(this.bundle);
      this.browserName = session.browserName;
      const milliseconds = Math.min(this.context.seconds * 1000, 2 ** 31 - 1);
      const spent = sleep(milliseconds, undefined, { signal: budget.signal }).catch(() => undefined);
      for (const run of this.runs) if (!(await this.#perform(session, run, spent))) break;
    } finally {
      budget.abort();
      await session?.close();
      clearInterval(heartbeat);
    }
  }

  /** Returns whether to go on. */
  async #perform(session: BrowserSession, run: WorkletRun, spent: Promise<undefined>): Promise<boolean> {
    const { ring, source, seconds } = this.context;
    const job = jobFor(ring, run, source.variant);
    this.context.announce(run);
    this.#doing = describeRun(run);
    const performing = session.perform(job, ({ worklet }) => {
      const frames = (worklet.position * job.request.channels) / run.channels;
      this.#doing = `${describeRun(run)}: ${duration(frames)} of ${duration(run.frames)}`;
    });
    const outcome = await Promise.race([performing, spent]);
    if (!outcome) return this.#stop(`The budget of ${seconds} s ran out (${this.#doing}).`);
    if (outcome.kind === "refused") return this.#stop(`The browser could not make a run: ${outcome.text}.`);
    if (outcome.kind === "done") {
      this.results.add({ ...run, ...outcome });
      return true;
    }
    const needed = outcome.kind === "threw" && nodeFeatureIn(outcome.text);
    this.couldNotRun = Boolean(needed);
    if (needed) return this.#stop(`The adapter needs ${needed}, which Node has and a browser has not.`);
    return this.#fail(explain(job, outcome, new Locator(this.bundle)));
  }

  #fail(finding: Finding): boolean {
    if (!this.failed.has(finding.clause)) this.context.report(finding);
    this.failed.add(finding.clause);
    return finding.clause in this.context.ring.waive || this.#stop(`Stopped at the failure of ${finding.clause}.`);
  }

  #stop(reason: string): false {
    this.cutShort = reason;
    return false;
  }
}

function reportAll(context: StageContext, verdict: Omit<Finding, "clause"> & { message: string }): string {
  for (const { id } of clausesFor("worklet", context.ring)) context.report({ clause: id, ...verdict });
  return verdict.message;
}

/** Runs the ring between a real browser's AudioWorklet and a Worker, in both directions, and verifies every sample. */
export const stage: Stage = async (context) => {
  const { ring, replay } = context;
  const skip = (message: string): string => reportAll(context, { status: "skipped", message });
  const giveUp = (message: string): string => reportAll(context, { status: "incomplete", couldNotRun: true, message });
  const obstacles = new Map(DIRECTIONS.map((direction) => [`worklet.${direction}`, obstacleTo(ring, direction)]));
  if ([...obstacles.values()].every(Boolean)) return skip([...obstacles.values()].join(" "));
  const runs = replay ? [readRecord(RECORD_SHAPES.worklet, replay.run, ring)] : planRuns(ring, context);
  if (runs.length === 0) {
    return planRuns(ring, { ...context, shard: { index: 1, count: 1 } }).length > 0
      ? skip("Other shards make all the runs.")
      : giveUp(`The ring has no size with at most ${MAX_AUDIO_CHANNELS} channels.`);
  }
  if (obstacleTo(ring, runs[0].direction)) throw misfit("a side that can run in an AudioWorklet");
  const bundle = await bundleForBrowser(context.source).catch((error: unknown) => {
    if (error instanceof InputError) return error.message.replace(/\n {4}.*/g, "").replaceAll("\n", "; ");
    throw error;
  });
  if (typeof bundle === "string") return giveUp(`The adapter cannot be bundled for a browser: ${bundle}`);
  const series = new RunSeries(context, bundle, runs);
  await series.carryOut();
  const replayed = series.failed.size === 0 ? [replay?.clause as ClauseId] : [];
  const owed = replay ? replayed : clausesFor("worklet", ring).map((clause) => clause.id);
  for (const clause of owed.filter((each) => !series.failed.has(each))) {
    const message = obstacles.get(clause);
    const finding: Finding = message
      ? { clause, status: "skipped", message }
      : series.results.findingFor(clause, series.cutShort);
    context.report(series.couldNotRun && finding.status === "incomplete" ? { ...finding, couldNotRun: true } : finding);
  }
  return `${series.results.summary}, in ${series.browserName}`;
};
