// Every native fault and right ring, in each language and with each compiler.
import { mkdirSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { NATIVE_FAULTS } from "../../faults/native/catalogue.js";
import { type NativeEnding, type NativeFault, rightNativeRings, writeNativeFault } from "../../faults/native/fault.js";

export interface MatrixCell {
  /** Such as `g++ relaxed-store`. */
  readonly id: string;
  readonly compiler: string;
  readonly ending: NativeEnding;
  readonly path: string;
  /** None for a right ring. */
  readonly fault?: NativeFault;
}

const COMPILERS: Readonly<Record<string, NativeEnding>> = {
  gcc: "c",
  clang: "c",
  "g++": "cpp",
  "clang++": "cpp",
  rustc: "rs",
};
const FOLDER = ".measurements/native-faults";

/** The cells whose id matches `--only`, and whether `--resume` asks to keep earlier results. */
export function matrixAsked(): { cells: MatrixCell[]; resumes: boolean } {
  const { values } = parseArgs({
    options: { only: { type: "string", default: "" }, resume: { type: "boolean", default: false } },
  });
  mkdirSync(FOLDER, { recursive: true });
  const cells = Object.entries(COMPILERS).flatMap(([compiler, ending]): MatrixCell[] => [
    ...Object.entries(NATIVE_FAULTS).map(([name, fault]) => {
      return {
        id: `${compiler} ${name}`,
        compiler,
        ending,
        fault,
        path: writeNativeFault(name, fault, ending, FOLDER),
      };
    }),
    ...rightNativeRings()
      .filter((path) => path.endsWith(`.${ending}`))
      .map((path) => ({ id: `${compiler} right ${basename(path, `.${ending}`)}`, compiler, ending, path })),
  ]);
  return { cells: cells.filter(({ id }) => new RegExp(values.only).test(id)), resumes: values.resume };
}

/** A line for each compiler: of how many faults, and of how many right rings, something was said. */
export function printCounts(
  results: readonly { id: string; counts: boolean }[],
  ofFaults: string,
  ofRight: string,
): void {
  for (const compiler of Object.keys(COMPILERS)) {
    const share = (isRight: boolean): string => {
      const own = results.filter(({ id }) => id.startsWith(`${compiler} `) && id.includes(" right ") === isRight);
      return `${own.filter(({ counts }) => counts).length} of ${own.length}`;
    };
    console.log(`${compiler}: ${share(false)} faults ${ofFaults}, ${share(true)} right rings ${ofRight}`);
  }
}
