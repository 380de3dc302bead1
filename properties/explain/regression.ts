import type { Lane } from "../../spec/chunks.js";
import { requestFor, type Subject } from "../../spec/subject.js";
import { countOf, peerOf, type Run, type Side, SINGLES, sideOf } from "../calls.js";
import { CallersArray, reuseKey, shapeFor } from "../play/arrays.js";
import type { Session, Step } from "../play/session.js";
import { watches } from "../play/slices.js";
import { pushesSamples, rangeOf } from "../play/writing.js";
import type { Failure } from "../playback.js";
import { frameNumbers, literal } from "../../core/data/values.js";
import { MESSAGE_HELPER, sliceHelper } from "./callbacks.js";
import { LITERAL_HELPERS, laneLiteral, listLiteral } from "./literals.js";
import { groupSteps } from "./steps.js";

export function requestLiteral(ring: Subject, size: Omit<Run, "calls">): string {
  const fields = Object.entries(requestFor(ring, size)).map(([name, value]) => `${name}: ${literal(value)}`);
  return `{ ${fields.join(", ")} }`;
}

/** Statements that make a ring and attach its sides, for variables whose names start with `prefix`. */
export function opening(
  ring: Subject,
  size: Omit<Run, "calls">,
  made: string,
  prefix = "",
  keyword = "let ",
): string[] {
  const handle = ring.threads === "none" ? `${prefix}handle` : `structuredClone(${prefix}handle)`;
  const attach = (side: Side, call: string): string[] =>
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

function sideName(size: Omit<Run, "calls">, side: Side, index: number, prefix: string): string {
  return `${prefix}${side}${(size[`${side}s`] ?? 1) > 1 ? index : ""}`;
}

/** Writes the calls of one session as statements. */
class Script {
  readonly lines: string[] = [];
  readonly #arrayNames = new Map<string, string>();

  constructor(private readonly session: Session) {}

  /** Adds a call, or a loop for one that was repeated. The last call leaves its `result` and its `array`. */
  add(group: readonly Step[], isLast: boolean): void {
    const [step] = group;
    const { op } = step.call;
    if (op === "copyRing" || op === "resizeRing") return this.#reopen(step);
    if (op === "close" || op === "reset") return this.#callOnEach(step);
    if (group.length > 1 && !step.call.reuse && step.call.view === undefined) return this.#loop(group);
    for (const each of group) this.#call(each, isLast);
  }

  #side({ call, isOnCopy }: Step, side = sideOf(call), index = call.by ?? 0): string {
    return sideName(this.session.size, side, index, isOnCopy ? "copy_" : "");
  }

  #reopen({ call, isOnCopy }: Step): void {
    const { ring, size } = this.session;
    if (call.op === "copyRing")
      return void this.lines.push(...opening(ring, size, "adapter.copyRing(handle)", "copy_"));
    const prefix = isOnCopy ? "copy_" : "";
    const request = requestLiteral(ring, { ...size, capacity: call.capacity ?? 0 });
    this.lines.push(...opening(ring, size, `adapter.resizeRing(${prefix}handle, ${request})`, prefix, ""));
  }

  #callOnEach(step: Step): void {
    const side = sideOf(step.call);
    const earlier = this.session.steps.slice(0, this.session.steps.indexOf(step));
    for (let index = 0; index < (this.session.size[`${side}s`] ?? 1); index++) {
      const hasLeft =
        side === "consumer" && earlier.some(({ call }) => call.op === "leave" && (call.by ?? 0) === index);
      if (!hasLeft) this.lines.push(`${this.#side(step, side, index)}.${step.call.op}();`);
    }
  }

  #loop(group: readonly Step[]): void {
    const [step] = group;
    const { session } = this;
    const call = `${this.#side(step)}.${step.call.op}`;
    if (sideOf(step.call) === "consumer") {
      const callback = step.call.op === "readMessage" ? "() => {}" : "";
      return void this.lines.push(`for (let i = 0; i < ${group.length}; i++) ${call}(${callback});`);
    }
    const size = session.ring.layout === "messages" ? (step.call.length ?? 0) : session.current.open.shape.channels;
    const samples = this.#samples(step, group.length * (step.call.length ?? 1));
    const part = `all.slice(i * ${size}, (i + 1) * ${size})`;
    const given =
      step.call.op === "writeMessage" ? `${size}, noting(${part})` : pushesSamples(session) ? "all[i]" : part;
    const all = laneLiteral(session.ring.element, samples);
    this.lines.push(`for (let i = 0, all = ${all}; i < ${group.length}; i++) ${call}(${given});`);
  }

  #samples({ call, first }: Step, count: number): unknown[] {
    return frameNumbers(first, count, call.value).flatMap((frame) => this.session.samples.frame(frame));
  }

  #call(step: Step, isLast: boolean): void {
    const { op } = step.call;
    const after: string[] = [];
    const call = `${this.#side(step)}.${op}(${this.#arguments(step, isLast, after).join(", ")})`;
    if (!isLast) this.lines.push(`${op === "waitForAsync" ? "await " : ""}${call};`, ...after);
    else if (op === "waitForAsync") this.lines.push(`const promise = ${call};`, "const result = await promise;");
    else this.lines.push(`const result = ${call};`);
  }

  #arguments(step: Step, isLast: boolean, after: string[]): (string | number)[] {
    const { session } = this;
    const { call } = step;
    const max = call.max === undefined ? [] : [call.max];
    const peer = watches(session, call) ? [this.#side(step, peerOf(sideOf(call)), 0)] : [];
    switch (call.op) {
      case "push":
        if (pushesSamples(session)) return [literal(this.#samples(step, 1)[0])];
        return [this.#array(step, isLast, after)];
      case "write":
      case "read":
        return [this.#array(step, isLast, after), ...rangeOf(call)];
      case "writeSlices":
        return [
          `handling(${[countOf(call), listLiteral(this.#samples(step, countOf(call))), ...peer].join(", ")})`,
          ...max,
        ];
      case "readSlices":
        return [`handling(${[countOf(call), ...peer.flatMap((name) => ["undefined", name])].join(", ")})`, ...max];
      case "writeMessage":
        return [call.length ?? 0, `noting(${listLiteral(this.#samples(step, call.length ?? 0))})`];
      case "readMessage":
        return ["noting()"];
      case "skip":
        return [countOf(call)];
      case "at":
        return [call.index ?? 0];
      default:
        return step.timeoutMs === undefined ? [] : [countOf(call), step.timeoutMs];
    }
  }

  /** The expression for a call's array. One that is reused, or looked at afterwards, gets a name first. */
  #array({ call, first }: Step, isLast: boolean, after: string[]): string {
    const { samples, current, ring } = this.session;
    const count = SINGLES.includes(call.op) ? (call.length ?? 1) : countOf(call);
    const array = new CallersArray(shapeFor(current.open.shape, call), samples, call, count);
    array.load(call.op === "read" ? [] : frameNumbers(first, count, call.value));
    const isPlanar = array.shape.layout === "planar";
    const joined = (lanes: string[]): string => (isPlanar ? `[${lanes.join(", ")}]` : lanes[0]);
    const viewsOf = (lanes: string[]): string =>
      joined(
        lanes.map((lane, index) => {
          const start = array.viewStart(index);
          return array.isView ? `${lane}.subarray(${start}, ${start + array.length})` : lane;
        }),
      );
    const fresh = array.buffers.map((buffer) => laneLiteral(ring.element, buffer));
    if (!isLast && !call.reuse) return viewsOf(fresh);

    const key = call.reuse ? reuseKey(call, count) : "";
    const isNew = !this.#arrayNames.has(key);
    const name = this.#arrayNames.get(key) ?? (isLast ? "array" : `array${this.#arrayNames.size + 1}`);
    this.#arrayNames.set(key, name);
    const lanes = array.buffers.map((_, index) => (isPlanar ? `${name}[${index}]` : name));
    const refill = (buffer: Lane, index: number): string => `Object.assign(${lanes[index]}, ${listLiteral(buffer)});`;
    this.lines.push(...(isNew ? [`const ${name} = ${joined(fresh)};`] : array.buffers.map(refill)));
    if (isNew && array.isView) this.lines.push(`const ${name}View = ${viewsOf(lanes)};`);
    if (isLast && !isNew) this.lines.push(`const array = ${name};`);
    after.push(...lanes.map((lane) => `${lane}.fill(${literal(array.filler)});`));
    return array.isView ? `${name}View` : name;
  }
}

/** Statements that show a failure again, given only `adapter` and Node's strict `assert`. */
export function regressionOf(ring: Subject, { run, departure, session }: Failure): string {
  const lines = opening(ring, run, `adapter.createRing(${requestLiteral(ring, run)})`);
  if (session) {
    const script = new Script(session);
    groupSteps(session.steps).forEach((group, index, all) => script.add(group, index === all.length - 1));
    lines.push(...script.lines);
  }
  const text = [...lines, departure.assertion ?? `// It fails here: ${departure.message.replace(/\s/g, " ")}.`].join(
    "\n",
  );
  const helpers = { ...LITERAL_HELPERS, handling: sliceHelper(ring, run.channels ?? 1), noting: MESSAGE_HELPER };
  const used = Object.entries(helpers).filter(([name]) => new RegExp(`\\b${name}\\b`).test(text));
  return [...used.map(([, code]) => code), text].join("\n");
}
