import { type Chunk, type Lane, lanesOf, type Shape } from "../../spec/chunks.js";
import type { RingSize, Subject } from "../../spec/subject.js";
import { LITERAL_HELPERS, laneLiteral, listLiteral } from "../explain/literals.js";
import { opening, requestLiteral } from "../explain/regression.js";

/** Text that is worked out only if the run fails. */
export type Lazy = () => string;

const HELPERS: Readonly<Record<string, string>> = {
  ...LITERAL_HELPERS,
  lanesOf: `const lanesOf = (chunk, end) => (typeof chunk[0] === "object" ? chunk : [chunk]).map((lane) => [...lane].slice(0, end));`,
  assertTime: `function assertTime(time, sampleTime, hostTime, tolerance) {
  assert.equal(time?.sampleTime, sampleTime);
  assert.ok(Math.abs(time.hostTime - hostTime) <= tolerance, \`hostTime is \${time.hostTime}, not \${hostTime}\`);
}`,
};

export function chunkLiteral(shape: Shape, chunk: Chunk): string {
  const lanes = lanesOf(shape, chunk).map((lane) => laneLiteral(shape.element, lane));
  return shape.layout === "planar" ? `[${lanes.join(", ")}]` : lanes[0];
}

/** A chunk as the script's own `lanesOf` gives it: a plain array for each lane. */
export function lanesLiteral(shape: Shape, chunk: Chunk): string {
  return `[${lanesOf(shape, chunk)
    .map((lane: Lane) => listLiteral(lane))
    .join(", ")}]`;
}

/** Asserts that the last call, a read into `target`, gave these frames. */
export function assertRead(shape: Shape, expected: Chunk): string {
  const end = shape.layout === "interleaved" ? `result * ${shape.channels}` : "result";
  return `assert.deepEqual(lanesOf(target, ${end}), ${lanesLiteral(shape, expected)});`;
}

/** A run as JavaScript that needs nothing from ringkit. Each call leaves what it gave in `result`. */
export class Script {
  #lines: Lazy[] | undefined = [];

  add(statement: Lazy): void {
    this.#lines?.push(statement);
  }

  /** For a run that plain statements cannot repeat. */
  giveUp(): void {
    this.#lines = undefined;
  }

  render(ring: Subject, size: RingSize, assertion: string): string | undefined {
    if (!this.#lines) return undefined;
    const start = opening(ring, size, `adapter.createRing(${requestLiteral(ring, size)})`);
    const text = [...start, "let result, target, time, seen;", ...this.#lines.map((line) => line()), assertion].join(
      "\n",
    );
    const used = Object.entries(HELPERS).filter(([name]) => new RegExp(`\\b${name}\\b`).test(text));
    return [...used.map(([, code]) => code), text].join("\n");
  }
}
