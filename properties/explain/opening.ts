import { literal } from "../../core/data/values.js";
import type { ScenarioSize } from "../../core/scenario.js";
import type { Role } from "../../spec/call-spec.js";
import { requestFor, type Subject } from "../../spec/subject.js";

export function requestLiteral(ring: Subject, size: ScenarioSize): string {
  const fields = Object.entries(requestFor(ring, size)).map(([name, value]) => `${name}: ${literal(value)}`);
  return `{ ${fields.join(", ")} }`;
}

/** The variable that a regression test has a side in. */
export function sideName(size: ScenarioSize, side: Role, index: number, prefix: string): string {
  return `${prefix}${side}${(size[`${side}s`] ?? 1) > 1 ? index : ""}`;
}

/** Statements that make a ring and attach its sides, for variables whose names start with `prefix`. */
export function opening(ring: Subject, size: ScenarioSize, made: string, prefix = "", keyword = "let "): string[] {
  const handle = ring.threads === "none" ? `${prefix}handle` : `structuredClone(${prefix}handle)`;
  const attach = (side: Role, call: string): string[] =>
    Array.from(
      { length: size[`${side}s`] ?? 1 },
      (_, index) => `${keyword}${sideName(size, side, index, prefix)} = adapter.${call}(${handle}, ${index});`,
    );
  return [
    `${keyword}${prefix}handle = ${made};`,
    ...attach("producer", "attachProducer"),
    ...attach("consumer", "attachConsumer"),
  ];
}
