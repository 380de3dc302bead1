// What a stage that passed has shown, as one figure and the sentence that explains it.
import { groupBy } from "../spec/group-by.js";
import { counted, grouped } from "../spec/phrases.js";
import type { RingResult, StageName } from "../spec/results.js";

interface StageFigure {
  /** Its key in a check's `figures`. */
  readonly key: string;
  text(count: number): string;
  readonly meaning: string;
}

const STAGE_FIGURES: Readonly<Partial<Record<StageName, StageFigure>>> = {
  properties: {
    key: "calls",
    text: (count) => counted(count, "call"),
    meaning: "each call gave what a model of the ring allows",
  },
  overflow: {
    key: "counters",
    text: (count) => (count === 0 ? "none grows" : counted(count, "counter")),
    meaning: "counters that grow were taken across their limits, with data in flight",
  },
  stress: {
    key: "moved",
    text: (count) => `${grouped(count)} moved`,
    meaning: "real threads moved this much, and it came out whole and in order",
  },
  interleave: {
    key: "schedules",
    text: (count) => counted(count, "schedule"),
    meaning: "no order of the threads' accesses that was tried had a race or a wrong result",
  },
  realtime: {
    key: "calls",
    text: (count) => counted(count, "call"),
    meaning: "they made no garbage, and no call waited for the other side",
  },
};

/** Such as `779 schedules`: the most that one clause was tried on, added up over the ring's variants. */
export function stageFigure({ checks }: RingResult, stage: StageName): string | undefined {
  const figure = STAGE_FIGURES[stage];
  if (!figure) return undefined;
  const counting = checks.filter((check) => check.stage === stage && typeof check.figures?.[figure.key] === "number");
  const ofVariants = groupBy(counting, ({ variant }) => variant ?? "").map((group) =>
    Math.max(...group.map(({ figures }) => figures?.[figure.key] ?? 0)),
  );
  return counting.length > 0 ? figure.text(ofVariants.reduce((sum, count) => sum + count)) : undefined;
}

export function stageMeaning(stage: StageName): string | undefined {
  return STAGE_FIGURES[stage]?.meaning;
}
