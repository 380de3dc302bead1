import { callSource } from "../../core/caller.js";
import { frameNumbers, literal } from "../../core/data/values.js";
import { showFormat, showTime } from "../../core/trace.js";
import type { Parameter } from "../../spec/call-spec.js";
import type { Plane } from "../../spec/chunks.js";
import { layoutOf } from "../../spec/layouts.js";
import { timeOf } from "../../spec/model/time.js";
import { isSingle } from "../../spec/offered.js";
import { countOf, peerOf, sideOf } from "../../spec/op.js";
import { pushesSamples, type Subject } from "../../spec/subject.js";
import { CallersArray, reuseKey } from "../play/arrays.js";
import { UNTOUCHED } from "../play/messages.js";
import type { PlayedCall, Session } from "../play/session.js";
import { watches } from "../play/slices.js";
import type { FailedRun } from "../playback.js";
import { helpersFor } from "./helpers.js";
import { listLiteral, planeLiteral } from "./literals.js";
import { opening, requestLiteral, sideName } from "./opening.js";
import { groupSteps } from "./steps.js";

type Sources = { [Name in Parameter]?: string | number };

/** Writes the calls of one session as statements. */
class Script {
  readonly lines: string[] = [];
  readonly #arrayNames = new Map<string, string>();
  /** What the caller does with its arguments once the call has returned. */
  #afterwards: string[] = [];

  constructor(private readonly session: Session) {}

  /** Adds a call, or a loop for one that was repeated. The last call leaves its `result` and its `array`. */
  add(group: readonly PlayedCall[], isLast: boolean): void {
    const [step] = group;
    const { op, call } = step;
    if (call.side === "adapter") return this.#reopen(step);
    if (call.isMadeByAll) return this.#callOnEach(step);
    if (group.length > 1 && !op.reuse && op.view === undefined && call.isBasic) return this.#loop(group);
    for (const each of group) this.#call(each, isLast);
  }

  #side({ op, isOnCopy }: PlayedCall, side = sideOf(op), index = op.by ?? 0): string {
    return sideName(this.session.size, side, index, isOnCopy ? "copy_" : "");
  }

  #source(step: PlayedCall, given: Sources, side = this.#side(step)): string {
    return `${step.gavePromise && !step.call.isAsync ? "await " : ""}${callSource(step.call, side, given)}`;
  }

  #reopen({ op, call, isOnCopy }: PlayedCall): void {
    const { ring, size } = this.session;
    if (call.effect === "copy")
      return void this.lines.push(...opening(ring, size, `adapter.${op.op}(handle)`, "copy_"));
    const prefix = isOnCopy ? "copy_" : "";
    const request = requestLiteral(ring, { ...size, capacity: op.capacity ?? 0 });
    this.lines.push(...opening(ring, size, `adapter.${op.op}(${prefix}handle, ${request})`, prefix, ""));
  }

  #callOnEach(step: PlayedCall): void {
    const side = sideOf(step.op);
    const earlier = this.session.steps.slice(0, this.session.steps.indexOf(step));
    for (let index = 0; index < (this.session.size[`${side}s`] ?? 1); index++) {
      const hasLeft = earlier.some(({ op, call }) => call.isLast && sideOf(op) === side && (op.by ?? 0) === index);
      if (!hasLeft) this.lines.push(`${this.#source(step, {}, this.#side(step, side, index))};`);
    }
  }

  #loop(group: readonly PlayedCall[]): void {
    const [step] = group;
    const { ring } = this.session;
    if (step.call.effect === "take") {
      return void this.lines.push(
        `for (let i = 0; i < ${group.length}; i++) ${this.#source(step, { callback: "() => {}" })};`,
      );
    }
    const length = step.op.length ?? step.shape.channels;
    const all = planeLiteral(ring.element, this.#samples(step, group.length * (step.op.length ?? 1)));
    const part = `all.slice(i * ${length}, (i + 1) * ${length})`;
    const given = {
      value: pushesSamples(ring, step.shape.channels) ? "all[i]" : part,
      length,
      callback: `noting(${part})`,
    };
    this.lines.push(`for (let i = 0, all = ${all}; i < ${group.length}; i++) ${this.#source(step, given)};`);
  }

  #samples(step: PlayedCall, count: number): unknown[] {
    return frameNumbers(step.first, count, step.op.value).flatMap((frame) => this.session.samplesOf(frame, step));
  }

  #call(step: PlayedCall, isLast: boolean): void {
    const { op, call, phase } = step;
    if (phase === "resumes") {
      // One that ended too soon is for the assertion to look at.
      const isEarly = isLast && !this.session.model.isWaitOver;
      return void (isEarly || this.lines.push(`${isLast ? "const result = " : ""}await woken(pending);`));
    }
    this.#afterwards = [];
    const isJudged = isLast || (phase === "waits" && this.session.step.op === op);
    const source = this.#source(
      step,
      Object.fromEntries(call.parameters.map((name) => [name, this.#argument(step, name, isJudged)])),
    );
    if (phase === "waits") this.lines.push(`pending = ${source};`);
    else if (op.repeat !== undefined) this.lines.push(`for (let i = 0; i < ${op.repeat}; i++) ${source};`);
    else if (isLast && call.isAsync) this.lines.push(`const promise = ${source};`, "const result = await promise;");
    else if (isLast) this.lines.push(`const result = ${source};`);
    else if (call.gives === "chunk")
      this.lines.push(`fill(${source}, ${listLiteral(this.#samples(step, countOf(op)))});`);
    else this.lines.push(`${call.isAsync ? "await " : ""}${source};`, ...this.#afterwards);
  }

  #argument(step: PlayedCall, name: Parameter, isJudged: boolean): string | number | undefined {
    const { op, call, shape } = step;
    const { ring, model } = this.session;
    switch (name) {
      case "value":
        return pushesSamples(ring, shape.channels) ? literal(this.#samples(step, 1)[0]) : this.#array(step, isJudged);
      case "chunk":
        if (call.carrier === "array") return this.#array(step, isJudged);
        return `(target = new Uint8Array(${(step.targetLength ?? 0) + 2}).fill(${UNTOUCHED})).subarray(1, -1)`;
      case "callback":
        return this.#callback(step);
      case "count":
        if (call.carrier === "array") return op.after === undefined ? undefined : countOf(op);
        return call.follows || call.staysInBlock ? op.count : countOf(op);
      case "time":
        if (call.effect === "take") return "(time = { sampleTime: -1, hostTime: -1 })";
        if (op.time) this.#afterwards.push("time.sampleTime = time.hostTime = -1;");
        return op.time && `(time = ${showTime(timeOf(op))})`;
      case "index":
        return (op.index ?? 0) % (call.countsFrames ? model.frameSize * shape.channels : Infinity);
      case "length":
        return op.length ?? 0;
      case "format":
        return showFormat(model.formatOf(op));
      case "timeoutMs":
        return step.timeoutMs;
      default:
        return op[name];
    }
  }

  #callback(step: PlayedCall): string {
    const { op, call } = step;
    const isPut = call.effect === "put";
    const samples = isPut ? listLiteral(this.#samples(step, op.length ?? (isSingle(call) ? 0 : countOf(op)))) : "";
    if (call.carrier === "view") return `noting(${samples})`;
    if (call.carrier === "records") return `copying(${samples})`;
    if (call.carrier === "blocks") return `walking(${op.max || ""})`;
    const peer = watches(this.session, op) ? this.#side(step, peerOf(sideOf(op)), 0) : "";
    return `handling(${[countOf(op), samples || (peer && "undefined"), peer].filter((part) => part !== "").join(", ")})`;
  }

  /** The expression for a call's array. One that is reused, or looked at afterwards, gets a name first. */
  #array({ op, call, first, shape }: PlayedCall, isJudged: boolean): string {
    const { samples, ring } = this.session;
    const count = isSingle(call) ? (op.length ?? 1) : countOf(op);
    const array = new CallersArray(shape, samples, op, count);
    array.load(call.effect === "take" ? [] : frameNumbers(first, count, op.value));
    const { isList } = layoutOf(array.shape);
    const joined = (planes: string[]): string => (isList ? `[${planes.join(", ")}]` : planes[0]);
    const viewOf = (plane: string, index: number): string =>
      array.isView ? `${plane}.subarray(${array.viewStart(index)}, ${array.viewStart(index) + array.length})` : plane;
    const fresh = array.buffers.map((buffer) => planeLiteral(ring.element, buffer));
    if (!isJudged && !op.reuse) return joined(fresh.map(viewOf));
    const key = op.reuse ? reuseKey(op, count, shape) : "";
    const isNew = !this.#arrayNames.has(key);
    const name = this.#arrayNames.get(key) ?? (isJudged ? "array" : `array${this.#arrayNames.size + 1}`);
    this.#arrayNames.set(key, name);
    const planes = array.buffers.map((_, index) => (isList ? `${name}[${index}]` : name));
    const refill = (buffer: Plane, index: number): string => `Object.assign(${planes[index]}, ${listLiteral(buffer)});`;
    this.lines.push(...(isNew ? [`const ${name} = ${joined(fresh)};`] : array.buffers.map(refill)));
    if (isNew && array.isView) this.lines.push(`const ${name}View = ${joined(planes.map(viewOf))};`);
    if (isJudged && !isNew) this.lines.push(`const array = ${name};`);
    this.#afterwards.push(...planes.map((plane) => `${plane}.fill(${literal(array.filler)});`));
    return array.isView ? `${name}View` : name;
  }
}

/**
 * Statements that show a failure again, given only `adapter` and Node's strict `assert`. There are none for calls that
 * were made inside others.
 */
export function regressionOf(ring: Subject, { scenario, departure, session }: FailedRun): string | undefined {
  if (scenario.calls.some(({ during }) => during)) return undefined;
  const lines = opening(ring, scenario, `adapter.createRing(${requestLiteral(ring, scenario)})`);
  if (session) {
    const script = new Script(session);
    groupSteps(session.steps).forEach((group, index, all) => script.add(group, index === all.length - 1));
    lines.push(...script.lines);
  }
  const code = [...lines, departure.assertion ?? ""].join("\n");
  const remark = departure.assertion ? "" : `// It fails here: ${departure.message.replace(/\s/g, " ")}.`;
  return [...helpersFor(code, ring, session?.step?.shape.channels ?? scenario.channels ?? 1), code + remark].join("\n");
}
