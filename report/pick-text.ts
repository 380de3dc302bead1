import { describeMachine, describeNeeds, describeWorkload, figure, rateUnit, times } from "../spec/bench-phrases.js";
import type { Recommendation, Standing } from "../spec/bench-results.js";
import { PLAIN, type Style, statusLabel } from "./style.js";
import { renderTable } from "./table.js";
import { plainText } from "./text.js";

/** Such as `The fastest verified ring for float32, chunks of 128, one thread.` */
export function pickPurpose({ pick, needs }: Recommendation): string {
  const among = needs.wholeInterface ? ', among those with the whole interface of "ringkit"' : "";
  return `${pick === null ? "No verified ring fits" : "The fastest verified ring for"} ${describeNeeds(needs)}${among}.`;
}

/** What the pick's user has to keep to, if anything. */
export function pickAdvice({ avoid }: Recommendation): string {
  return avoid ? `It is real-time as long as you do not call ${avoid.join(" or ")}.` : "";
}

/** How the pick stands against the runner-up. */
export function pickMargin({ runnerUp, margin, tiedWith }: Recommendation): string {
  if (runnerUp === undefined || margin === undefined) return "No other verified ring fits.";
  const lead = `${times(margin)} as fast as the runner-up, ${runnerUp}`;
  if (tiedWith.length === 0) return `It is ${lead}.`;
  return (
    `It is a tie with ${tiedWith.join(", ")}: the intervals overlap (it is ${lead}). ` +
    "A tie goes to a ring that holds exactly the capacity asked for, and then by name."
  );
}

/** What was measured, and where. */
export function pickBasis({ workloads, machine, ringkit }: Recommendation): string {
  const where = `Measured with ringkit ${ringkit} on ${describeMachine(machine)}`;
  if (workloads.length === 0) return `${where}.`;
  if (workloads.length === 1) return `${where}: ${describeWorkload(workloads[0])}.`;
  const chunks = workloads.map(({ chunk }) => chunk).join(", ");
  return `${where}: ${describeWorkload(workloads[0], "chunk")}, the geometric mean over chunks of ${chunks}.`;
}

/** Such as `412 (398 to 420)`, in millions a second. */
export function describeSpeed({ speed: { median, low, high } }: Standing): string {
  return `${figure(median / 1e6)} (${figure(low / 1e6)} to ${figure(high / 1e6)})`;
}

export function speedUnit({ needs }: Recommendation): string {
  return rateUnit(needs);
}

export function renderPick(recommendation: Recommendation, style: Style = PLAIN): string {
  const { pick, ranking, ruledOut } = recommendation;
  const table = (head: string[], rows: string[][]): string =>
    rows.length === 0
      ? ""
      : renderTable([head.map((title) => style("dim", title)), ...rows.map((row) => row.map(plainText))]).join("\n");
  const verdict =
    pick === null
      ? [statusLabel("fail", style, pickPurpose(recommendation))]
      : [
          `${statusLabel("pass", style, plainText(pick))}\n${pickPurpose(recommendation)}`,
          `  ${plainText(recommendation.import ?? "")}`,
          plainText(pickAdvice(recommendation)),
          plainText(pickMargin(recommendation)),
        ];
  const sections = [
    ...verdict,
    table(
      ["ring", speedUnit(recommendation)],
      ranking.map((standing) => [standing.ring, describeSpeed(standing)]),
    ),
    table(
      ["ruled out", "why"],
      ruledOut.map(({ ring, reason }) => [ring, reason]),
    ),
    style("dim", plainText(pickBasis(recommendation))),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}
