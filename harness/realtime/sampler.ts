import { type HeapProfiler, Session } from "node:inspector";
import { BUNDLE_NAME } from "../load/evaluate.js";

/** One object that was allocated. */
export interface SampledObject {
  readonly bytes: number;
  /** How many like it the sample stands for. */
  readonly weight: number;
  /** The names of the functions on the stack, outermost first. */
  readonly functions: readonly string[];
  /** Where the innermost function of the user's code starts, as a stack trace would have it. */
  readonly frame: string | undefined;
}

/** The mean bytes between samples. Nearly every object is then one, and V8 gives its true size, not a scaled one. */
const INTERVAL = 8;

type Profile = HeapProfiler.SamplingHeapProfile & { samples: readonly { size: number; nodeId: number }[] };
type Site = Pick<SampledObject, "functions" | "frame">;

function addSites(node: HeapProfiler.SamplingHeapProfileNode, caller: Site, sites: Map<number, Site>): void {
  const { functionName, url, lineNumber, columnNumber } = node.callFrame;
  const frame = url === BUNDLE_NAME ? `${url}:${lineNumber + 1}:${columnNumber + 1}` : caller.frame;
  const site = { functions: [...caller.functions, functionName], frame };
  sites.set((node as typeof node & { id: number }).id, site);
  for (const child of node.children) addSites(child, site, sites);
}

/** Asks V8's sampling heap profiler what is allocated, and by whom. It uses this thread's inspector, and opens no port. */
export class Sampler {
  readonly #session = new Session();

  constructor() {
    this.#session.connect();
  }

  /** Each object costs some microseconds, so keep the work short. */
  allocationsOf(work: () => void): SampledObject[] {
    this.#session.post("HeapProfiler.startSampling", {
      samplingInterval: INTERVAL,
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    });
    work();
    let found: Profile | undefined;
    // A session in its own thread answers before `post` returns.
    this.#session.post("HeapProfiler.stopSampling", (_, answer) => void (found = answer.profile as Profile));
    const { head, samples } = found as Profile;
    const sites = new Map<number, Site>();
    addSites(head, { functions: [], frame: undefined }, sites);
    return samples.flatMap(({ size, nodeId }) => {
      const site = sites.get(nodeId);
      return site ? [{ bytes: size, weight: 1 / (1 - Math.exp(-size / INTERVAL)), ...site }] : [];
    });
  }

  /** Also ends a sampling whose work threw or was stopped. */
  close(): void {
    this.#session.disconnect();
  }
}
