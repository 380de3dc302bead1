import type { Threads } from "../spec/adapter.js";
import { THREADS_NAMES } from "../spec/bench-phrases.js";
import {
  type BenchedRing,
  type BenchReport,
  type Needs,
  type RingProfile,
  whyUnverified,
} from "../spec/bench-results.js";
import { ALL_CALLS, type CallName } from "../spec/calls.js";
import { NUMERIC_ELEMENTS } from "../spec/elements.js";
import { layoutOf } from "../spec/layouts.js";
import { counted } from "../spec/phrases.js";
import { hasFrames } from "../spec/subject.js";
import { isStream, takesLayout } from "./contender.js";

/** What `import "ringkit"` promises, whichever ring stands behind it. */
export const ROOT_CALLS: readonly CallName[] = [
  ...ALL_CALLS.filter(({ isBasic, carrier }) => isBasic && carrier !== "view").map(({ name }) => name),
  ...(["peek", "at", "skip", "clear", "reset", "available", "isEmpty", "isFull", "copyRing", "resizeRing"] as const),
];

/** What `ringkit pick` asks for when it is given no flags. */
export const ROOT_NEEDS: Needs = {
  element: "float32",
  layout: "stream",
  channels: 1,
  threads: "spsc",
  realtime: true,
  wholeInterface: true,
};

/** What a report's figures speak for, where the user has not said: the work that their own ring is made for. */
export function usualNeeds({ rings }: BenchReport, given: Partial<Needs> = {}): Needs {
  const plain = { ...ROOT_NEEDS, realtime: false, wholeInterface: false };
  const candidates = rings.filter(({ origin, profile }) => profile && (origin === "user" || origin === "reference"));
  const own = candidates.find(({ origin }) => origin === "user");
  const isPlainServed = candidates.some(({ profile }) => profile && !whyUnfit(profile, plain));
  const model = (own ?? (isPlainServed ? undefined : candidates[0]))?.profile;
  const [element] = model?.elements.filter((type) => type !== "any") ?? [];
  const usualLayout = model?.layout ?? plain.layout;
  const { hasChannels, isList } = layoutOf({ layout: usualLayout });
  const framed = (hasChannels && !isList) || (given.element ?? element ?? "float32") !== "float32";
  const layout = given.layout ?? ((given.channels ?? 1) > 1 ? (framed ? "interleaved" : "planar") : usualLayout);
  return {
    ...plain,
    element: layoutOf({ layout }).hasLengths ? "uint8" : (element ?? plain.element),
    layout,
    channels: hasFrames({ layout }) ? (model?.channels?.[0] ?? 2) : 1,
    threads: model?.threads ?? plain.threads,
    ...(model?.overwrites && { overwrite: true }),
    ...given,
  };
}

/** The kinds of ring that can be shared in each way. */
const SERVED_BY: Readonly<Record<Threads, readonly Threads[]>> = {
  none: ["none", "spsc", "mpsc", "mpmc", "broadcast"],
  spsc: ["spsc", "mpsc", "mpmc", "broadcast"],
  mpsc: ["mpsc", "mpmc"],
  mpmc: ["mpmc"],
  broadcast: ["broadcast"],
};

function whyNotRoot({ layout, threads, elements, calls }: RingProfile): string | undefined {
  if (!isStream({ layout }) || threads !== "spsc") return "is not a plain stream from one producer to one consumer";
  if (!NUMERIC_ELEMENTS.every((element) => elements.includes(element))) return "does not take every numeric type";
  const lacking = ROOT_CALLS.filter((call) => !calls.includes(call));
  return lacking.length === 0 ? undefined : `lacks ${lacking.join(", ")}`;
}

function whyWrongLayout(profile: RingProfile, needs: Needs): string | undefined {
  if (takesLayout(profile, needs)) return undefined;
  if (layoutOf(profile).hasLengths) return "carries messages";
  if (layoutOf(needs).hasLengths) return "does not carry messages";
  if (isStream(profile)) return "counts elements, so it can cut a frame in two";
  const isLayoutRight = takesLayout({ ...profile, channels: undefined }, needs);
  return isLayoutRight ? `does not take ${counted(needs.channels, "channel")}` : `is ${profile.layout}`;
}

/** Why a ring of this kind cannot do this work; nothing if it can. */
export function whyUnfit(profile: RingProfile, needs: Needs): string | undefined {
  const { elements, threads } = profile;
  if (!profile.isQueue) return "is a fixed delay, not a queue";
  if (!SERVED_BY[needs.threads].includes(threads)) return `is for ${THREADS_NAMES[threads]}`;
  if (profile.overwrites && !needs.overwrite) return "loses data when it is full";
  if (needs.overwrite && !profile.overwrites) return "does not overwrite when it is full";
  const wrongLayout = whyWrongLayout(profile, needs);
  if (wrongLayout) return wrongLayout;
  if (!elements.includes(needs.element) && !elements.includes("any")) return `does not take ${needs.element}`;
  if (needs.realtime && !profile.realtime && !profile.realtimeWithout) return "makes no real-time promise";
  return needs.wholeInterface ? whyNotRoot(profile) : undefined;
}

/** Why a ring cannot be picked for this work, however fast it is; nothing if it can. */
export function whyRuledOut(ring: BenchedRing, needs: Needs): string | undefined {
  if (ring.origin === "comparison") return "measured for comparison only, and not checked";
  return (ring.profile && whyUnfit(ring.profile, needs)) ?? whyUnverified(ring);
}
