import { findClause } from "../spec/clauses.js";
import type { CheckReport, Json, ScheduleTrace, SourceLocation } from "../spec/results.js";
import { type CodeAlert, codeAlerts, pathFrom } from "./alerts.js";
import { caveats, quickVerdicts } from "./overview.js";
import { nothingChecked, UNCHECKED_ADVICE, UNCHECKED_ID } from "./unchecked.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/** In a message, `[text](1)` would be a link, and `{0}` a placeholder. */
function messageOf(text: string): Json {
  return { text: text.replace(/\[([^\][]*)\](?=\()/g, "\\[$1\\]").replace(/\{\d+\}/g, "{$&}") };
}

function ruleOf(id: string): Json {
  const { text = id, level = "should" } = findClause(id) ?? {};
  const isUnchecked = id === UNCHECKED_ID;
  const rule = isUnchecked
    ? "The ring has a function that no stage calls."
    : `${text[0].toUpperCase()}${text.slice(1)}.`;
  return {
    id,
    shortDescription: { text: rule },
    fullDescription: { text: rule },
    help: { text: isUnchecked ? UNCHECKED_ADVICE : "The command after `Replay:` runs the failure again." },
    defaultConfiguration: { level: level === "must" ? "error" : "warning" },
  };
}

function physicalLocationOf({ file, line }: SourceLocation, workspace: string): Json {
  const uri = pathFrom(workspace, file).split("/").map(encodeURIComponent).join("/");
  return { artifactLocation: { uri }, region: { startLine: line } };
}

/** A flow for each thread, whose steps are numbered in the order of the schedule. */
function codeFlowsOf({ threads, rows }: ScheduleTrace, workspace: string): Json | undefined {
  const threadFlows = threads.map((id, thread) => ({
    id,
    locations: rows.flatMap(({ thread: of, text, location }, executionOrder) =>
      of === thread && location
        ? [
            {
              executionOrder,
              location: { physicalLocation: physicalLocationOf(location, workspace), message: messageOf(text) },
            },
          ]
        : [],
    ),
  }));
  const withSteps = threadFlows.filter(({ locations }) => locations.length > 0);
  return withSteps.length > 0 ? [{ threadFlows: withSteps }] : undefined;
}

function resultOf({ rule, level, title, message, details, location, trace }: CodeAlert, workspace: string): Json {
  return {
    ruleId: rule,
    level,
    message: messageOf(details.startsWith(message) ? details : `${message}\n\n${details}`),
    locations: [{ physicalLocation: physicalLocationOf(location, workspace) }],
    codeFlows: trace?.kind === "schedule" ? codeFlowsOf(trace, workspace) : undefined,
    partialFingerprints: { "ringkit/v1": title },
  };
}

/** The report in SARIF 2.1.0, for code scanning. What was waived, incomplete or could not run is a notification. */
export function renderSarif(report: CheckReport, version: string, workspace = "."): string {
  const alerts = codeAlerts(report);
  const notifications = [
    ...(report.errors ?? []).map((error) => ({ level: "error", message: messageOf(error) })),
    ...report.rings.flatMap(caveats).map(({ status, subject, message }) => ({
      level: "warning",
      message: messageOf(`${status}: ${subject}: ${message}`),
    })),
    ...report.rings
      .flatMap((ring) => nothingChecked(ring) ?? [])
      .map((text) => ({ level: "warning", message: messageOf(text) })),
    ...quickVerdicts(report).map((text) => ({ level: "note", message: messageOf(text) })),
  ];
  const run = {
    tool: { driver: { name: "ringkit", version, rules: [...new Set(alerts.map(({ rule }) => rule))].map(ruleOf) } },
    invocations: [
      { executionSuccessful: !report.errors && !report.interrupted, toolExecutionNotifications: notifications },
    ],
    results: alerts.map((alert) => resultOf(alert, workspace)),
    properties: { seed: report.seed, effort: report.effort },
  };
  return `${JSON.stringify({ $schema: SCHEMA, version: "2.1.0", runs: [run] }, null, 2)}\n`;
}
