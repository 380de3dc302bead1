import type { HistoryEvent } from "../../../core/history/history.js";
import { showCall, showFrame, showFrames, showMessage, showMoved } from "../../../core/trace.js";
import { isMovable, isSingle } from "../../../spec/offered.js";
import { counted, grouped, showValue } from "../../../spec/phrases.js";
import type { SourceLocation } from "../../../spec/results.js";
import type { CallOutcome, ScriptedCall } from "../ring/calls.js";
import type { RingSetting } from "../ring/target.js";
import type { Remark } from "./notes.js";
import type { ViewNames } from "./view-names.js";

const MOST_SHOWN = 4;

/** `ring.ts:31` */
export function showLocation(location: SourceLocation | undefined): string {
  return location ? `${location.file.slice(location.file.lastIndexOf("/") + 1)}:${location.line}` : "the ring";
}

function showList(values: readonly unknown[], total = values.length, show = showValue): string {
  const shown = values.slice(0, MOST_SHOWN).map((value) => show(value));
  return `[${[...shown, ...(total > shown.length ? [`… ${grouped(total)} in all`] : [])].join(", ")}]`;
}

type ShownCall = Omit<ScriptedCall, "key">;

/** Puts calls and their results as they would be written in JavaScript. */
export class CallWording {
  constructor(private readonly setting: RingSetting) {}

  frames(tags: readonly number[], isOne = tags.length === 1): string {
    return this.#list(tags.length, (index) => this.setting.frames.contents(tags[index]), isOne);
  }

  /** What a call should have given. */
  expected({ call, isRepeated }: HistoryEvent, tags: readonly number[]): string {
    if (isRepeated) return this.frames(tags, false);
    return tags.length === 0 && call.gives === "value" ? "undefined" : this.frames(tags, isSingle(call));
  }

  /** @param tags What a put was given, if that is known. */
  call({ op, call, size, timeoutMs, runsAlone }: ShownCall, tags?: readonly number[]): string {
    if (runsAlone) return call.effect === "put" ? "filling the ring" : "emptying the ring";
    const data = call.effect === "put" ? (tags ? this.frames(tags, isSingle(call)) : "…") : undefined;
    if (op.offset !== undefined) return showCall(call, { data: data ?? "target", more: [op.offset, size] });
    return showCall(call, { data, count: call.parameters.includes("index") ? (op.index ?? 0) : size, timeoutMs });
  }

  /** @param outcome None if the call has not returned. */
  callWithResult(scripted: ShownCall, outcome?: CallOutcome): string {
    const { call, runsAlone } = scripted;
    if (!outcome) return this.call(scripted);
    const { count, tags } = outcome;
    const isPut = call.effect === "put";
    if (runsAlone) {
      const moved = count > 0 ? (isPut ? this.frames(tags, false) : this.#given(outcome, false)) : "nothing";
      return `${isPut ? "puts in" : "takes out"} ${moved}`;
    }
    const givesData = isMovable(call) && !isPut && (count > 0 || (count === 0 && !isSingle(call)));
    const result = givesData ? this.#given(outcome, isSingle(call)) : showMoved(call, count, "value");
    return result ? `${this.call(scripted, tags)} → ${result}` : this.call(scripted, tags);
  }

  #given({ tags, given = [] }: CallOutcome, isOne: boolean): string {
    const { frames, contract } = this.setting;
    const { channels } = frames.shape;
    const contentsAt = (index: number): readonly unknown[] =>
      contract.empty.hasLengths ? (given[index] as number[]) : given.slice(index * channels, (index + 1) * channels);
    return this.#list(tags.length, contentsAt, isOne);
  }

  #list(count: number, contentsAt: (index: number) => readonly unknown[], isOne: boolean): string {
    if (!this.setting.contract.empty.hasLengths)
      return isOne ? showFrame(contentsAt(0)) : showFrames(count, contentsAt);
    const shown = Array.from({ length: Math.min(count, MOST_SHOWN) }, (_, index) =>
      showMessage(contentsAt(index) as number[]),
    );
    return [...shown, ...(count > shown.length ? ["…"] : [])].join(", ") || "nothing";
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
  if (remark.isSpurious && verb === "wait") return `${where}, ${first} → wakes spuriously`;
  if (remark.isSpurious) return `${where}, ${first}, ${second} → fails spuriously`;
  if (verb === "read") return `${where} → ${contents}`;
  if (verb === "write") return `${where} = ${contents}`;
  if (verb === "store") return `${where} = ${first}`;
  if (verb === "notify") return `${where}${first ? `, ${first}` : ""} → ${result} woken`;
  if (verb === "wait" || verb === "waitAsync") return `${where}, ${first} → ${result}`;
  return `${[where, first, second].filter(Boolean).join(", ")} → ${show(result)}`;
}
