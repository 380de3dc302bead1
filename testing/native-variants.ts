import { vi } from "vitest";
import { editedRing, type SourceEdit } from "../faults/native/fault.js";
import { stage } from "../harness/interleave/stage.js";
import { runStage } from "./run-stage.js";

/** Makes the compiler the one for its language, until the test ends. Gives the ending of that language's files. */
export function useCompiler(compiler: string): string {
  const [setting, ending] =
    compiler === "rustc" ? ["RUSTC", "rs"] : compiler.endsWith("++") ? ["CXX", "cpp"] : ["CC", "c"];
  vi.stubEnv(setting, compiler);
  return ending;
}

/** The right ring `fenced`, edited, with one capacity so that it is soon explored. */
export function smallRing(ending: string, edits: readonly SourceEdit[]): string {
  return editedRing(`fenced.${ending}`, [["[1, 2, 4, 16, 128]", "[1]"], ...edits]);
}

/** The explorer's verdict: "pass", the clause that fails, or why it is incomplete. */
export async function verdictBetweenThreads(path: string): Promise<string> {
  const { findings, failures } = await runStage(stage, path, { loadedFor: "interleave" });
  return failures[0]?.clause ?? findings.find(({ status }) => status === "incomplete")?.message ?? "pass";
}
