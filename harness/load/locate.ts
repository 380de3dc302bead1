import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import type { SourceLocation } from "../../spec/results.js";
import type { RingSource } from "../../spec/stage.js";
import { linesInStack } from "../native/source-lines.js";
import { BUNDLE_FRAME } from "./evaluate.js";

function decoded(file: string): string {
  try {
    return decodeURIComponent(file);
  } catch {
    return file;
  }
}

/** Finds the user's own files and lines in stack traces that pass through a bundle. */
export class Locator {
  #map: TraceMap | undefined;

  constructor(private readonly source: RingSource) {}

  /** The user's lines in a stack trace, innermost first. */
  frames(stack: string): SourceLocation[] {
    if (this.source.native) return linesInStack(stack);
    this.#map ??= new TraceMap(this.source.map);
    const map = this.#map;
    return [...stack.matchAll(BUNDLE_FRAME)].flatMap(([, line, column]) => {
      if (Number(line) < 1) return [];
      const found = originalPositionFor(map, { line: Number(line), column: Number(column) - 1 });
      return found.source === null || found.source.endsWith("<stdin>")
        ? []
        : [{ file: decoded(found.source), line: found.line }];
    });
  }

  /** The innermost line of the user's code in an error's stack. */
  locate(error: unknown): SourceLocation | undefined {
    const { stack } = Object(error) as Partial<Error>;
    return typeof stack === "string" ? this.frames(stack)[0] : undefined;
  }
}
