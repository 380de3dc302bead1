import { basename } from "node:path";
import type { BenchedRing, Origin, RingProfile, Workload } from "../spec/bench-results.js";
import { InputError } from "../spec/errors.js";
import { layoutOf } from "../spec/layouts.js";
import type { RingSource } from "../spec/stage.js";
import { hasFrames } from "../spec/subject.js";
import type { Host } from "./host.js";
import type { JobOutcome, TurnSamples, TurnTiming } from "./measure/job.js";
import { BULK_CALLS, otherElements } from "./measure/mixed.js";
import { usesTwoThreads } from "./workloads.js";

/** Anything that can be given the benchmark's work. */
export interface Contender {
  readonly ring: BenchedRing;
  suits(workload: Workload): boolean;
  takeTurn(workload: Workload, timing: TurnTiming): Promise<JobOutcome<TurnSamples>>;
}

export interface ContenderSource {
  readonly source: RingSource;
  readonly origin: Origin;
  /** For `BenchedRing.source`. */
  readonly shownAs: string;
}

/** Whether the data is bare elements: neither frames nor messages. */
export function isStream(data: Pick<Workload, "layout">): boolean {
  const { hasChannels, hasLengths } = layoutOf(data);
  return !hasChannels && !hasLengths;
}

/** Whether a ring takes data in this form as it is. At one channel, frames and elements are the same thing. */
export function takesLayout(
  profile: RingProfile,
  { layout, channels }: Pick<Workload, "layout" | "channels">,
): boolean {
  const isSame = profile.layout === layout || (isStream({ layout }) && hasFrames(profile));
  return isSame && (!hasFrames(profile) || (profile.channels?.includes(channels) ?? true));
}

function takesAudio(profile: RingProfile, { channels }: Workload): boolean {
  const isNumericQueue = profile.isQueue && !layoutOf(profile).hasLengths && !profile.elements.includes("any");
  return isNumericQueue && takesLayout(profile, { layout: profile.layout, channels });
}

export function suits(profile: RingProfile, workload: Workload): boolean {
  const { elements, calls } = profile;
  if (!elements.includes(workload.element) && !elements.includes("any")) return false;
  if (usesTwoThreads(workload) && (profile.threads === "none" || !profile.isQueue)) return false;
  if (workload.kind === "wakeup" && !profile.canWait) return false;
  if (workload.kind === "quantum" || workload.kind === "audio") return takesAudio(profile, workload);
  if (workload.kind === "memory" && elements.includes("any")) return false;
  if (workload.kind !== "mixed") return takesLayout(profile, workload);
  const isBulkStream = isStream(profile) && BULK_CALLS.every(({ name }) => calls.includes(name));
  return isBulkStream && profile.threads === "spsc" && otherElements(elements, workload.element).length > 0;
}

/** Loads an adapter in the host, and makes a contender of it. A wrong adapter is an `InputError`. */
export async function loadContender(host: Host, { source, origin, shownAs }: ContenderSource): Promise<Contender> {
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
      const variant = survey.variantFor[workload.kind] ?? source.variant;
      return host.takeTurn({ source: { ...source, variant }, survey, workload, timing });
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
  const near = asShared.length > 0 ? asShared : alike;
  const asLossy = where((other) => other.overwrites === profile.overwrites, near);
  return asLossy.length > 0 ? asLossy : near;
}
