import { basename } from "node:path";
import type { BenchedRing, Origin, RingProfile, Workload } from "../spec/bench-results.js";
import { InputError } from "../spec/errors.js";
import type { RingSource } from "../spec/stage.js";
import { hasFrames } from "../spec/subject.js";
import type { Host } from "./host.js";
import type { Outcome, Samples, Timing } from "./measure/job.js";
import { otherElements } from "./measure/mixed.js";
import { usesTwoThreads } from "./workloads.js";

/** Anything that can be given the benchmark's work. */
export interface Contender {
  readonly ring: BenchedRing;
  suits(workload: Workload): boolean;
  takeTurn(workload: Workload, timing: Timing): Promise<Outcome<Samples>>;
}

export interface Entrant {
  readonly source: RingSource;
  readonly origin: Origin;
  /** For `BenchedRing.source`. */
  readonly shownAs: string;
}

/** Whether a ring takes data in this form as it is. At one channel, frames and elements are the same thing. */
export function takesLayout(
  profile: RingProfile,
  { layout, channels }: Pick<Workload, "layout" | "channels">,
): boolean {
  const isSame = profile.layout === layout || (layout === "stream" && hasFrames(profile));
  return isSame && (!hasFrames(profile) || (profile.channels?.includes(channels) ?? true));
}

function takesQuantum(profile: RingProfile, { channels }: Workload): boolean {
  const isNumericQueue = profile.isQueue && profile.layout !== "messages" && !profile.elements.includes("any");
  return isNumericQueue && takesLayout(profile, { layout: profile.layout, channels });
}

export function suits(profile: RingProfile, workload: Workload): boolean {
  const { elements, calls } = profile;
  if (!elements.includes(workload.element) && !elements.includes("any")) return false;
  if (usesTwoThreads(workload) && (profile.threads === "none" || !profile.isQueue)) return false;
  if (workload.kind === "quantum") return takesQuantum(profile, workload);
  if (workload.kind === "memory" && elements.includes("any")) return false;
  if (workload.kind !== "mixed") return takesLayout(profile, workload);
  const isBulkStream = profile.layout === "stream" && calls.includes("write") && calls.includes("read");
  return isBulkStream && profile.threads === "spsc" && otherElements(elements, workload.element).length > 0;
}

/** Loads an adapter in the host, and makes a contender of it. A wrong adapter is an `InputError`. */
export async function enlist(host: Host, { source, origin, shownAs }: Entrant): Promise<Contender> {
  const outcome = await host.survey(source);
  if (!("result" in outcome)) {
    if ("unsuited" in outcome) throw new InputError(`${shownAs} was not loaded: ${outcome.unsuited}.`);
    const { failure, isWrongAdapter } = outcome;
    if (isWrongAdapter) throw new InputError(failure);
    const ring = { name: basename(source.path), origin, source: shownAs, failure };
    return { ring, suits: () => false, takeTurn: async () => ({ failure }) };
  }
  const survey = outcome.result;
  return {
    ring: { name: survey.name, origin, source: shownAs, profile: survey.profile },
    suits: (workload) => suits(survey.profile, workload),
    takeTurn(workload, timing) {
      const convertsItself = survey.hasPlanarVariant && workload.kind === "quantum";
      return host.takeTurn({
        source: convertsItself ? { ...source, variant: "planar" } : source,
        survey,
        workload,
        timing,
      });
    },
  };
}

/** Cells are filed under names, so two rings of one name are told apart by their paths. Ours keep their names. */
export function withDistinctNames(contenders: readonly Contender[]): Contender[] {
  return contenders.map((contender) => {
    const { name, origin, source } = contender.ring;
    const isShared = contenders.some((other) => other !== contender && other.ring.name === name);
    if (!isShared || origin === "reference") return contender;
    return { ...contender, ring: { ...contender.ring, name: `${name} (${source})` } };
  });
}

/** The reference rings that someone might use in place of this ring. */
export function rivalsOf(profile: RingProfile, references: readonly Contender[]): Contender[] {
  const where = (test: (other: RingProfile) => boolean, among: readonly Contender[]): Contender[] =>
    among.filter(({ ring }) => ring.profile && test(ring.profile));
  const alike = where(
    (other) =>
      other.isQueue === profile.isQueue && (hasFrames(profile) ? hasFrames(other) : other.layout === profile.layout),
    references,
  );
  const threads = { none: "spsc", spsc: "spsc", mpsc: "mpmc", mpmc: "mpmc", broadcast: "broadcast" }[profile.threads];
  const asShared = where((other) => other.threads === threads, alike);
  return asShared.length > 0 ? asShared : alike;
}
