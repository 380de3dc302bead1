import { layoutOf } from "../../spec/layouts.js";
import type { Subject } from "../../spec/subject.js";

/** Slice callbacks, which note in `slices` what they were handed, and in `seen` the samples that they took. */
function sliceHelper(ring: Subject, channels: number): string {
  const isPlanar = layoutOf(ring).isList;
  const sample = isPlanar ? `slice[i % ${channels}][Math.floor(i / ${channels})]` : "slice[i]";
  const isWhole = isPlanar
    ? `slice?.length === ${channels} && slice.every((each) => each?.length === length)`
    : "Number.isInteger(length)";
  return `let slices, seen;
function handling(count, samples, peer) {
  let handled = 0;
  [slices, seen] = [[], []];
  return (slice, doneSoFar) => {
    const plane = ${isPlanar ? "slice?.[0]" : "slice"};
    const length = plane?.length${isPlanar || channels === 1 ? "" : ` / ${channels}`};
    const isWhole = ${isWhole};
    if (isWhole && length === 0) return 0;
    const [start, end] = [plane?.byteOffset, plane?.byteOffset + plane?.byteLength];
    slices.push({ length, isWhole, doneSoFar, handled, start, end, peerSaw: peer?.available() });
    const now = isWhole ? Math.min(length, count - handled) : 0;
    for (let i = 0; i < now * ${channels}; i++) {
      if (samples) ${sample} = samples[handled * ${channels} + i];
      else seen.push(${sample});
    }
    handled += now;
    return now;
  };
}`;
}

/** Message callbacks, which note in `views` what they were handed. */
const MESSAGE_HELPER = `let views;
function noting(bytes) {
  views = [];
  return (view) => {
    if (bytes && view?.length === bytes.length) view.set(bytes);
    views.push(view instanceof Uint8Array ? Uint8Array.from(view) : view);
  };
}`;

/** For the calls that work on blocks and records. */
function blockHelpers(ring: Subject, channels: number): Record<string, string> {
  const { isList } = layoutOf(ring);
  const sample = isList ? "block[i % block.length][Math.floor(i / block.length)]" : "block[i]";
  const length = isList ? "block.length * block[0].length" : "block.length";
  const field = isList ? "storage[field][offset]" : "storage[offset + field]";
  return {
    fill: `const fill = (block, samples) => block && samples.forEach((sample, i) => (${sample} = sample));`,
    walking: `let blocks;
function walking(most = Infinity) {
  blocks = [];
  return (block, when) => blocks.push({ samples: samplesOf(block), time: when && { ...when } }) < most;
}`,
    samplesOf: `const samplesOf = (block = []) => Array.from({ length: block.length && ${length} }, (_, i) => ${sample});`,
    copying: `let asked;
function copying(samples) {
  asked = [];
  return (storage, offset, index) => {
    asked.push(index);
    for (let field = 0; field < ${channels}; field++) ${field} = samples[index * ${channels} + field];
  };
}`,
  };
}

const OTHER_HELPERS: Readonly<Record<string, string>> = {
  anObject: "const anObject = {};",
  anArray: "const anArray = [1, 2];",
  repeat: "const repeat = (value, length) => new Array(length).fill(value);",
  series:
    "const series = (first, length, step) => Array.from({ length }, (_, i) => first + first.constructor(i * step));",
  noting: MESSAGE_HELPER,
  assertTime: `function assertTime(given, sampleTime, hostTime, tolerance) {
  assert.equal(given?.sampleTime, sampleTime);
  assert.ok(Math.abs(given.hostTime - hostTime) <= tolerance, \`hostTime is \${given.hostTime}, not \${hostTime}\`);
}`,
  woken: 'const woken = async (promise) => (assert.ok(!(await isWaiting(promise)), "it was not woken"), promise);',
  isWaiting: `const isWaiting = (promise) =>
  Promise.race([Promise.resolve(promise).then(() => false), new Promise((resolve) => setTimeout(resolve, 200, true))]);`,
  time: "let time;",
  target: "let target;",
  pending: "let pending;",
};

/** The declarations that some statements need, and those that they in turn do. */
export function helpersFor(code: string, ring: Subject, channels: number): string[] {
  const helpers = { ...blockHelpers(ring, channels), ...OTHER_HELPERS, handling: sliceHelper(ring, channels) };
  const used: string[] = [];
  for (const [name, helper] of Object.entries(helpers)) {
    if (new RegExp(`(?<!\\w|[^.]\\.)${name}\\b(?!:)`).test([code, ...used].join("\n"))) used.push(helper);
  }
  return used;
}
