import { counted, grouped, showValue } from "../../../spec/phrases.js";
import type { SourceLocation } from "../../../spec/results.js";
import { type Outcome, type RingCall, WAIT_MS, WHOLE_PUTS } from "../ring/calls.js";
import { messageBytes } from "../ring/frames.js";
import type { Setting } from "../ring/side.js";
import type { Remark } from "./notes.js";
import type { ViewNames } from "./view-names.js";

const MOST_SHOWN = 4;
const SINGLE: readonly string[] = ["push", "pop", "peek", "at"];

/** `ring.ts:31` */
export function showLocation(location: SourceLocation | undefined): string {
  return location ? `${location.file.slice(location.file.lastIndexOf("/") + 1)}:${location.line}` : "the ring";
}

function showList(values: readonly unknown[], total = values.length, show = showValue): string {
  const shown = values.slice(0, MOST_SHOWN).map((value) => show(value));
  return `[${[...shown, ...(total > shown.length ? [`… ${grouped(total)} in all`] : [])].join(", ")}]`;
}

/** Puts calls and their results as they would be written in JavaScript. */
export class CallWording {
  constructor(private readonly setting: Setting) {}

  frames(tags: readonly number[], isSingle = tags.length === 1): string {
    if (this.setting.ring.layout !== "messages") return this.#samples(this.setting.frames.samples(tags), isSingle);
    const shown = tags.slice(0, MOST_SHOWN).map((tag) => showList(messageBytes(tag)));
    return [...shown, ...(tags.length > shown.length ? ["…"] : [])].join(", ") || "nothing";
  }

  /** What a call should have given. */
  expected({ name }: RingCall, tags: readonly number[]): string {
    return tags.length === 0 && SINGLE.includes(name) ? "undefined" : this.frames(tags, SINGLE.includes(name));
  }

  /** @param outcome None if the call has not returned. */
  call({ name, kind, size }: RingCall, outcome?: Outcome): string {
    if (name === "fill") return "filling the ring";
    if (name === "drain") return "emptying the ring";
    if (kind === "put") return `${name}(${outcome ? this.frames(outcome.tags, name === "push") : "…"})`;
    if (kind === "wait") return `${name}(${size}, ${WAIT_MS})`;
    return ["read", "readSlices", "readTimed", "skip", "consumeBlock", "at"].includes(name)
      ? `${name}(${size})`
      : `${name}()`;
  }

  callWithResult(call: RingCall, outcome?: Outcome): string {
    if (outcome && call.name === "fill")
      return `puts in ${outcome.count > 0 ? this.frames(outcome.tags, false) : "nothing"}`;
    if (outcome && call.name === "drain")
      return `takes out ${outcome.count > 0 ? this.#given(call, outcome) : "nothing"}`;
    const result = outcome && this.#result(call, outcome);
    return result ? `${this.call(call, outcome)} → ${result}` : this.call(call, outcome);
  }

  #result(call: RingCall, outcome: Outcome): string | undefined {
    const { name, kind } = call;
    const { count } = outcome;
    if (kind === "take" || kind === "look") return this.#given(call, outcome);
    if (name === "isEmpty" || name === "isFull") return String(!count);
    if (kind === "wait" || ["push", "writeMessage", "peerClosed", ...WHOLE_PUTS].includes(name))
      return String(count > 0);
    return kind === "discard" || kind === "other" ? undefined : String(count);
  }

  #given({ name }: RingCall, { count, tags, given = [] }: Outcome): string {
    const isMessages = this.setting.ring.layout === "messages";
    if (count === 0 && (isMessages || SINGLE.includes(name))) return SINGLE.includes(name) ? "undefined" : "nothing";
    if (isMessages) return count > 1 && !tags.some((tag) => tag < 0) ? this.frames(tags) : showList(given);
    return this.#samples(given, SINGLE.includes(name));
  }

  #samples(samples: readonly unknown[], isSingle: boolean): string {
    return isSingle && samples.length === 1 ? showValue(samples[0]) : showList(samples);
  }
}

/** Such as `store header[0] = 1`. */
export function showRemark(remark: Remark, names: ViewNames): string {
  const text = showAction(remark, names);
  return remark.order ? `${text} (${remark.order})` : text;
}

function showAction(remark: Remark, names: ViewNames): string {
  const { verb, place, operands = [], result, values, isOutside } = remark;
  const show = place?.view.showValue ?? showValue;
  if (verb === "fence") return verb;
  if (verb === "clock") return "time passes";
  if (!place) return verb === "timed out" ? `times out after ${counted(result as number, "ms", "ms")}` : "is woken";
  const where = `${verb} ${names.show(place, isOutside)}`;
  const [first, second] = operands.map((operand) => show(operand));
  const count = place.to - place.from;
  const contents = count === 1 ? show(values[0]) : showList(values, count, show);
  if (isOutside) return `${where}, outside the view`;
  if (verb === "read") return `${where} → ${contents}`;
  if (verb === "write") return `${where} = ${contents}`;
  if (verb === "store") return `${where} = ${first}`;
  if (verb === "notify") return `${where}${first ? `, ${first}` : ""} → ${result} woken`;
  if (verb === "wait" || verb === "waitAsync") return `${where}, ${first} → ${result}`;
  return `${[where, first, second].filter(Boolean).join(", ")} → ${show(result)}`;
}
