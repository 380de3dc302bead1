import { BUNDLE_FRAME } from "../../load/evaluate.js";
import type { RingSource } from "../../../spec/stage.js";

/** `data = ` or `data: `, and then whatever leads up to a call. */
const ASSIGNED_TO = /([A-Za-z_$][\w$]*)\s*[=:]\s*(?:\/\*.*?\*\/\s*)?[\w$.#]*$/;
const PASSED_UP = /(return|=>|super)\s*[\w$.#]*$|^\s*$/;

/** Reads the code at the frames of a stack. The bundler lays code out in one way, whatever its author's style. */
export class BundleText {
  readonly #lines: string[];

  constructor(source: RingSource) {
    this.#lines = source.code.split("\n");
  }

  /** The name that the innermost call's result is given, there or in the callers to which it is just returned. */
  assignedName(stack: string): string | undefined {
    for (const [, line, column] of stack.matchAll(BUNDLE_FRAME)) {
      const before = this.#lines[Number(line) - 1]?.slice(0, Number(column) - 1) ?? "";
      const name = ASSIGNED_TO.exec(before)?.[1];
      if (name || !PASSED_UP.test(before)) return name;
    }
    return undefined;
  }

  /** Whether the innermost frame is in a function of a line or two. */
  isInTinyFunction(stack: string): boolean {
    const [[, line] = []] = stack.matchAll(BUNDLE_FRAME);
    const [previous = "", own = "", ...following] = this.#lines.slice(Number(line) - 2, Number(line) + 2);
    const opensFunction = /(\)|=>) \{$/.test(previous) && !/^\s*(if|for|while|\} else)\b/.test(previous);
    return own.includes("=>") || (opensFunction && following.some((next) => /^\s*\}[,;]?$/.test(next)));
  }
}
