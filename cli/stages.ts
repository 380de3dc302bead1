import { type Condition, CROSSES_THREADS } from "../spec/clauses/define.js";
import type { Effort, StageName } from "../spec/results.js";

export interface StagePlan {
  /** The compiled module that exports `stage`. */
  readonly module: string;
  /** `StageOptions.seconds`, where the user gives none. */
  readonly seconds: Readonly<Record<Effort, number>>;
  /** What it asks of a ring, besides what each clause does. */
  readonly needs?: Condition;
  /** It needs the cores to itself, so nothing runs beside it. */
  readonly alone?: true;
  /** It also runs on Bun and Deno. The others rely on Node's inspector, or on replacing its built-ins. */
  readonly anyRuntime?: true;
  /** It runs only when asked for. */
  readonly onRequest?: true;
}

export const STAGE_PLANS: Readonly<Record<StageName, StagePlan>> = {
  properties: { module: "properties/stage.js", seconds: { quick: 60, default: 60, thorough: 300 } },
  overflow: { module: "properties/overflow/stage.js", seconds: { quick: 300, default: 300, thorough: 1800 } },
  stress: {
    module: "harness/stress/stage.js",
    seconds: { quick: 0.5, default: 2, thorough: 30 },
    alone: true,
    anyRuntime: true,
    needs: CROSSES_THREADS,
  },
  interleave: {
    module: "harness/interleave/stage.js",
    seconds: { quick: 60, default: 120, thorough: 1200 },
    needs: CROSSES_THREADS,
  },
  realtime: { module: "harness/realtime/stage.js", seconds: { quick: 60, default: 60, thorough: 300 } },
  worklet: {
    module: "harness/worklet/stage.js",
    // Wall time, since the browser is another process. It leaves room for a busy machine.
    seconds: { quick: 600, default: 600, thorough: 3000 },
    alone: true,
    onRequest: true,
  },
};
