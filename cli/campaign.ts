// Whether stored reports are shards of one campaign, and which of their rings are one and the same.
import { posix } from "node:path";
import { InputError } from "../spec/errors.js";
import { groupBy } from "../spec/group-by.js";
import type { CheckReport, RingResult } from "../spec/results.js";

export interface StoredReport {
  readonly path: string;
  readonly report: CheckReport;
}

/** A shard of an earlier release has no fingerprint, so only its path says which ring it checked. */
function identityOf({ name, source, fingerprint }: RingResult): string {
  const where = `from ${posix.normalize(source.replaceAll("\\", "/"))}`;
  return `${name} ${fingerprint === undefined ? where : `with the fingerprint ${fingerprint}`}`;
}

const eachRing =
  (describe: (ring: RingResult) => string) =>
  ({ rings }: CheckReport): string =>
    rings.map(describe).sort().join(", ");

/** What the shards of a campaign have in common. */
const ASPECTS: Readonly<Record<string, (report: CheckReport) => string | number>> = {
  seed: ({ seed }) => seed,
  "number of shards": ({ shard }) => shard?.count ?? 1,
  bounds: ({ effort }) => effort,
  "rings and stages": eachRing(({ name, stages }) => `${name} (${stages.map(({ stage }) => stage).join(", ")})`),
  "the release of ringkit": ({ ringkit }) => ringkit ?? "an earlier one",
  "--seconds": ({ seconds }) => seconds ?? "none",
  "--workers": ({ workers }) => workers ?? "none",
  "the rings' code": eachRing(identityOf),
};

/** Refuses reports that are not different shards of one campaign. */
export function checkCampaign(parts: readonly StoredReport[]): void {
  const [first] = parts;
  for (const part of parts) {
    for (const [aspect, of] of Object.entries(ASPECTS)) {
      if (of(part.report) === of(first.report)) continue;
      throw new InputError(
        `${first.path} and ${part.path} are not shards of one campaign: they differ in ${aspect}, ${of(first.report)} against ${of(part.report)}.`,
      );
    }
  }
  const twins = groupBy(parts, ({ report }) => report.shard?.index ?? 1).find((group) => group.length > 1);
  if (twins) throw new InputError(`${twins[0].path} and ${twins[1].path} are the same shard. Give each shard once.`);
}

/** For each ring of a campaign that `checkCampaign` has taken, its result in each report. */
export function ringsOf(reports: readonly CheckReport[]): RingResult[][] {
  const alike = ({ rings }: CheckReport, ring: RingResult): RingResult[] =>
    rings.filter((other) => identityOf(other) === identityOf(ring));
  // A report holds a ring twice if it was named by two paths.
  return reports[0].rings.map((ring) => {
    const place = alike(reports[0], ring).indexOf(ring);
    return reports.map((report) => alike(report, ring)[place]);
  });
}
