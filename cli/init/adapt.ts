import { existsSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { Plugin } from "esbuild";
import { builtFile } from "../../harness/built.js";
import { bundlePackage, bundleRing } from "../../harness/load/bundle.js";
import { runSandboxed } from "../../harness/sandbox/sandbox.js";
import { shellWord } from "../../report/text.js";
import { InputError } from "../../spec/errors.js";
import type { RingSource } from "../../spec/stage.js";
import type { LearnOrder } from "../jobs/learn.js";
import { relativeImport } from "../rings.js";
import { explainStop } from "../stopped-job.js";
import type { AdapterPlan } from "./plan.js";
import { guessesIn, renderAdapter } from "./render.js";
import { unfinishedPlan } from "./unfinished-plan.js";
import { unfinishedLines } from "./unfinished.js";

export interface AdaptOptions {
  /** Where the adapter is to be. */
  readonly out: string;
  /** The export that makes the ring. */
  readonly maker?: string;
  readonly signal?: AbortSignal;
}

export interface WrittenAdapter {
  readonly text: string;
  readonly guesses: readonly string[];
  /** What the ring offers and it does not call. */
  readonly unchecked?: readonly string[];
  /** Why it is unfinished. */
  readonly obstacle?: string;
  /** Its bundle, which `check`'s loader has taken. None if it is unfinished. */
  readonly source?: RingSource;
}

const isFile = (target: string): boolean => existsSync(target) && statSync(target).isFile();
const titleOf = (target: string): string => (isFile(target) ? basename(target, extname(target)) : target);

/** Where the adapter of a file or a package goes, unless the user says. */
export function usualAdapterPath(target: string): string {
  if (!isFile(target) && /^(\.{0,2}[\\/]|\w:)|\.[cm]?ts$/.test(target)) {
    throw new InputError(`${target} is no file. Give the file that exports the ring, or a package's name.`);
  }
  const name = titleOf(target)
    .replace(/^@|\.js$/g, "")
    .replaceAll("/", "-");
  return join(isFile(target) ? dirname(target) : ".", `${name}.adapter.ts`);
}

/** How the adapter imports the ring's file. Between TypeScript files, the compiler wants the ending of the output. */
function specifierOf(file: string, out: string): string {
  const compiled = file.replace(/\.([cm]?)ts$/, ".$1js");
  return relativeImport(/\.m?ts$/.test(out) && !existsSync(compiled) ? compiled : file, dirname(out));
}

/** Bundles an adapter as if it were at `path`. */
function bundleText(path: string, contents: string): Promise<RingSource> {
  const plugin: Plugin = {
    name: "unwritten-adapter",
    setup(build) {
      build.onResolve({ filter: /^/ }, (wanted) => (wanted.path === path ? { path } : undefined));
      build.onLoad({ filter: /^/ }, (wanted) =>
        wanted.path === path ? { contents, loader: "ts", resolveDir: dirname(path) } : undefined,
      );
    },
  };
  return bundleRing(path, [plugin]);
}

/** Runs a job on the user's code. Gives its result, or why the ring stopped it. */
async function runJob<Result>(
  name: string,
  input: unknown,
  source: RingSource,
  signal?: AbortSignal,
): Promise<Result | InputError> {
  const outcome = await runSandboxed<unknown, unknown, Result>(builtFile(`cli/jobs/${name}.js`), input, { signal });
  if (outcome.kind === "done") return outcome.result;
  const { reason, finding, error = reason } = explainStop(outcome, source, "");
  if (finding || (outcome.kind === "refused" && name !== "learn")) return new InputError(reason);
  throw new InputError(error);
}

/** The same plan, with a line that keeps it from loading. */
function withFault(plan: AdapterPlan, reason: string): AdapterPlan {
  const missing = `its value was ${plan.main.traits[0].code}. Restore it once this is mended: ${reason.split("\n")[0]}`;
  const traits = [{ name: plan.main.traits[0].name, missing }, ...plan.main.traits.slice(1)];
  return { ...plan, main: { ...plan.main, traits }, obstacle: "the adapter that was written for it did not load" };
}

/** Tries a ring, writes its adapter in memory, and loads that as `check` would. */
export async function writeAdapter(target: string, { out, maker, signal }: AdaptOptions): Promise<WrittenAdapter> {
  const title = titleOf(target);
  // A package is looked for where the adapter will look for it.
  const ring = isFile(target) ? await bundleRing(target) : await bundlePackage(target, resolve(dirname(out)));
  const order: LearnOrder = { source: ring, title, maker };
  const learned = await runJob<AdapterPlan>("learn", order, ring, signal);
  const written = (plan: AdapterPlan): WrittenAdapter => {
    const text = renderAdapter(plan, title, isFile(target) ? specifierOf(target, out) : target);
    const obstacle =
      plan.obstacle ?? (unfinishedLines(text).length > 0 ? "trying it did not settle everything" : undefined);
    return { text, guesses: guessesIn(plan), unchecked: plan.unchecked, obstacle };
  };
  if (learned instanceof InputError) return written(unfinishedPlan([], [], `while it was tried, ${learned.message}`));
  const adapter = written(learned);
  if (adapter.obstacle) return adapter;
  const source = await bundleText(resolve(out), adapter.text);
  const loaded = await runJob("inspect", source, source, signal);
  return loaded instanceof InputError ? written(withFault(learned, loaded.message)) : { ...adapter, source };
}

/** The finished adapter of a ring's file or package, for `check`. It writes no file. */
export async function adaptRing(
  target: string,
  signal?: AbortSignal,
): Promise<WrittenAdapter & { source: RingSource }> {
  const { source, ...adapter } = await writeAdapter(target, { out: usualAdapterPath(target), signal });
  if (source) return { ...adapter, source };
  const lines = [
    `${target} is no adapter, and one could not be finished for it: ${adapter.obstacle}. This is left to fill in:`,
    ...unfinishedLines(adapter.text).map(({ text }) => `  ${text}`),
    `This writes what was found, and marks the rest: ringkit init ${shellWord(target)}`,
  ];
  throw new InputError(lines.join("\n"));
}
